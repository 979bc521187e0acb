<?xml version="1.0" encoding="UTF-8"?>
<process-definition xmlns="urn:jbpm.org:jpdl-3.2" name="shipment">
  <description>Handlers move due dates: those of packing count from the order's date, and the carrier names its own.</description>

  <start-state name="ordered">
    <transition to="pack"/>
  </start-state>

  <task-node name="pack">
    <event type="node-enter">
      <create-timer name="overdue" duedate="10 years">
        <script>System.out.println("The order is overdue.");</script>
      </create-timer>
      <action class="com.example.shipping.DueAfterDate">
        <timerName>overdue</timerName>
        <baseTimeVar>orderedAt</baseTimeVar>
        <addDuration>5 days</addDuration>
      </action>
    </event>
    <event type="task-create">
      <action class="com.example.shipping.DueAfterDate">
        <taskName>pack the order</taskName>
        <baseTimeVar>orderedAt</baseTimeVar>
        <addDuration>2 business days</addDuration>
      </action>
    </event>
    <event type="node-leave">
      <cancel-timer name="overdue"/>
    </event>
    <task name="pack the order">
      <assignment pooled-actors="warehouse"/>
    </task>
    <transition name="packed" to="in transit"/>
  </task-node>

  <state name="in transit">
    <event type="timer-create">
      <action class="com.example.shipping.DueAfterDelay">
        <timerName>missing</timerName>
        <delay>#{transitTime}</delay>
      </action>
    </event>
    <timer name="missing" duedate="10 years" transition="lost"/>
    <transition name="delivered" to="delivered"/>
    <transition name="lost" to="lost"/>
  </state>

  <end-state name="delivered"/>
  <end-state name="lost"/>
</process-definition>
