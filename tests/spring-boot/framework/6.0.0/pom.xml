<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.eventweaver</groupId>
    <artifactId>eventweaver-tests-framework</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>eventweaver-tests-framework-6.0.0</artifactId>
  <packaging>pom</packaging>

  <properties>
    <framework>6.0.0</framework>
  </properties>
</project>
