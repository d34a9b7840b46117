<?xml version="1.0" encoding="UTF-8"?>
<!-- A log line writes to the MDC's thread locals, which the tests compare. -->
<configuration>
  <root level="OFF"/>
</configuration>
