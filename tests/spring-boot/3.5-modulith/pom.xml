<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.eventweaver</groupId>
    <artifactId>eventweaver-tests-boot</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>eventweaver-tests-boot-3.5-modulith</artifactId>
  <packaging>pom</packaging>

  <modules>
    <module>1.4.0</module>
  </modules>

  <properties>
    <modulith>1.4.13</modulith>
    <boot>3.5.16</boot>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.springframework.modulith</groupId>
      <artifactId>spring-modulith-starter-jdbc</artifactId>
      <version>${modulith}</version>
    </dependency>
    <dependency>
      <groupId>io.projectreactor</groupId>
      <artifactId>reactor-core</artifactId>
    </dependency>
  </dependencies>
</project>
