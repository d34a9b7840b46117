<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.eventweaver</groupId>
    <artifactId>eventweaver-tests-boot</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>eventweaver-tests-boot-2.7</artifactId>
  <packaging>pom</packaging>

  <properties>
    <boot>2.7.18</boot>
    <context-propagation>1.0.2</context-propagation>
  </properties>
</project>
