<process-definition xmlns="urn:jbpm.org:jpdl-3.2" name="approval">
  <start-state name="begin"><transition to="review"/></start-state>
  <task-node name="review">
    <task name="review"><assignment pooled-actors="clerks"/></task>
    <transition to="end"/>
  </task-node>
  <end-state name="end"/>
</process-definition>
