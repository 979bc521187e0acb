<?xml version="1.0" encoding="UTF-8"?>
<process-definition xmlns="urn:jbpm.org:jpdl-3.2" name="expense">
  <description>A small claim is paid at once. A larger one needs a manager.</description>

  <start-state name="submit">
    <transition to="how much">
      <script>
        <expression>
          if (amount == null) amount = 250;
          if (claimant == null) claimant = "ann";
        </expression>
        <variable name="amount"/>
        <variable name="claimant"/>
      </script>
    </transition>
  </start-state>

  <decision name="how much">
    <transition name="small" to="pay">
      <condition>#{amount le 100}</condition>
    </transition>
    <transition name="large" to="review"/>
  </decision>

  <task-node name="review" end-tasks="true">
    <task name="approve claim" duedate="2 business days" description="#{claimant} claims #{amount}">
      <assignment pooled-actors="managers"/>
      <controller>
        <variable name="amount" access="read"/>
        <variable name="note" access="write"/>
      </controller>
    </task>
    <timer name="lapse" duedate="30 days" transition="reject"/>
    <transition name="approve" to="pay"/>
    <transition name="reject" to="rejected">
      <mail actors="#{claimant}" subject="Your claim of #{amount} was not approved" text="#{note}"/>
    </transition>
  </task-node>

  <mail-node name="pay" actors="#{claimant}" subject="Your claim of #{amount} will be paid" text="#{note}">
    <transition to="paid"/>
  </mail-node>

  <end-state name="paid"/>
  <end-state name="rejected"/>
</process-definition>
