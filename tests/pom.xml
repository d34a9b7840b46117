<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.eventweaver</groupId>
    <artifactId>eventweaver-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>eventweaver-tests</artifactId>
  <packaging>pom</packaging>
  <description>Tests that run the built jar in forked JVMs.</description>

  <modules>
    <module>support</module>
    <module>agent</module>
    <module>model</module>
    <module>report</module>
    <module>control</module>
    <module>tracing</module>
    <module>neighbours</module>
    <module>manual</module>
    <module>spring-boot</module>
    <module>spring</module>
    <module>defer</module>
    <module>carry</module>
    <module>check</module>
    <module>outbox</module>
    <module>endpoints</module>
    <module>fleet</module>
  </modules>

  <properties>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <useModulePath>false</useModulePath>
          <argLine>-XX:TieredStopAtLevel=1 -XX:+UseSerialGC</argLine>
          <systemPropertyVariables>
            <test.root>${maven.multiModuleProjectDirectory}</test.root>
            <junit.jupiter.execution.timeout.default>5m</junit.jupiter.execution.timeout.default>
            <junit.jupiter.execution.timeout.threaddump.enabled>true</junit.jupiter.execution.timeout.threaddump.enabled>
            <junit.jupiter.execution.parallel.enabled>true</junit.jupiter.execution.parallel.enabled>
            <junit.jupiter.execution.parallel.mode.classes.default>concurrent</junit.jupiter.execution.parallel.mode.classes.default>
            <junit.jupiter.execution.parallel.config.strategy>fixed</junit.jupiter.execution.parallel.config.strategy>
            <junit.jupiter.execution.parallel.config.fixed.parallelism>2</junit.jupiter.execution.parallel.config.fixed.parallelism>
            <junit.jupiter.execution.parallel.config.fixed.max-pool-size>2</junit.jupiter.execution.parallel.config.fixed.max-pool-size>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
