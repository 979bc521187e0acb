<?xml version="1.0" encoding="UTF-8"?>
<process-definition xmlns="urn:jbpm.org:jpdl-3.2" name="equipment">
  <start-state name="requested">
    <transition to="set up"/>
  </start-state>

  <task-node name="set up">
    <task name="set up laptop" priority="high" description="For #{user}">
      <assignment pooled-actors="it"/>
    </task>
    <transition to="delivered"/>
  </task-node>

  <end-state name="delivered"/>
</process-definition>
