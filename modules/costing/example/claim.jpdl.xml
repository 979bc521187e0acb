<process-definition name="claim" xmlns="urn:jbpm.org:jpdl-3.2" xmlns:cost="urn:tokenway:module:costing">
  <cost:budget amount="300"/>

  <start-state name="reported">
    <transition to="survey"/>
  </start-state>

  <task-node name="survey">
    <cost:charge amount="40" account="travel"/>
    <cost:charge rate="surveyor"/>
    <task name="survey the damage">
      <assignment pooled-actors="surveyors"/>
    </task>
    <transition name="unclear" to="worth another look?"/>
    <transition name="clear" to="settled"/>
  </task-node>

  <cost:check name="worth another look?" variable="spent">
    <transition name="within" to="survey"/>
    <transition name="over" to="paid as claimed"/>
  </cost:check>

  <end-state name="settled"/>
  <end-state name="paid as claimed"/>
</process-definition>
