<configuration>
  <!-- Most inputs are damaged, and each would get a warning. -->
  <root level="OFF"/>
</configuration>
