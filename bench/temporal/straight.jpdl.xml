<process-definition xmlns="urn:jbpm.org:jpdl-3.2" name="straight">
  <start-state name="begin"><transition to="price"/></start-state>
  <node name="price">
    <transition to="size">
      <script>
        <expression>total = quantity * 12;</expression>
        <variable name="quantity" access="read"/>
        <variable name="total" access="write"/>
      </script>
    </transition>
  </node>
  <decision name="size">
    <transition name="small" to="end"/>
    <transition name="large" to="end"><condition>#{total gt 100}</condition></transition>
  </decision>
  <end-state name="end"/>
</process-definition>
