<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.eventweaver</groupId>
    <artifactId>eventweaver-tests-boot</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>eventweaver-tests-boot-4.2-modulith</artifactId>
  <packaging>pom</packaging>

  <modules>
    <module>2.0.0</module>
    <module>2.0.5</module>
    <module>2.1.0</module>
  </modules>

  <properties>
    <modulith>2.1.1</modulith>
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
