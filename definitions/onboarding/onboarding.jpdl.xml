<?xml version="1.0" encoding="UTF-8"?>
<process-definition xmlns="urn:jbpm.org:jpdl-3.2" name="onboarding">
  <description>The contract and the equipment are seen to side by side. Whoever starts it welcomes the new colleague.</description>

  <swimlane name="manager"/>

  <start-state name="hire">
    <task name="name the new colleague" swimlane="manager"/>
    <transition to="prepare"/>
  </start-state>

  <fork name="prepare">
    <transition name="paperwork" to="await contract"/>
    <transition name="desk" to="order equipment"/>
  </fork>

  <state name="await contract">
    <transition name="signed" to="ready"/>
  </state>

  <process-state name="order equipment">
    <sub-process name="equipment"/>
    <variable name="employee" access="read" mapped-name="user"/>
    <variable name="laptop" access="write" mapped-name="serial"/>
    <transition to="ready"/>
  </process-state>

  <join name="ready">
    <transition to="first day"/>
  </join>

  <task-node name="first day">
    <task name="welcome" swimlane="manager" notify="yes" description="Hand laptop #{laptop} to #{employee}">
      <reminder duedate="1 business day" repeat="1 business day"/>
    </task>
    <transition to="done"/>
  </task-node>

  <end-state name="done"/>
</process-definition>
