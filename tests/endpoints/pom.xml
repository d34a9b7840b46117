<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.eventweaver</groupId>
    <artifactId>eventweaver-tests</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>eventweaver-tests-endpoints</artifactId>
  <description>Endpoints and metrics, in a web application with JPA and Actuator on each Boot.</description>

  <properties>
    <maven.compiler.parameters>true</maven.compiler.parameters>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.eventweaver</groupId>
      <artifactId>eventweaver-test-support</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.eventweaver</groupId>
      <artifactId>eventweaver-core</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.eventweaver</groupId>
      <artifactId>eventweaver-tests-boot-2.7-actuator</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
