<process-definition xmlns="urn:jbpm.org:jpdl-3.2" name="services">
  <start-state name="begin">
    <transition to="end">
      <action class="bench.Nothing"/>
      <action class="bench.Nothing"/>
      <action class="bench.Nothing"/>
    </transition>
  </start-state>
  <end-state name="end"/>
</process-definition>
