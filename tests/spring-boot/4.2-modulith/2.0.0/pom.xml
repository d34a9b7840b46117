<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.eventweaver</groupId>
    <artifactId>eventweaver-tests-boot-4.2-modulith</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>eventweaver-tests-modulith-2.0.0</artifactId>
  <packaging>pom</packaging>

  <properties>
    <boot>4.0.10</boot>
    <modulith>2.0.0</modulith>
  </properties>
</project>
