<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.eventweaver</groupId>
    <artifactId>eventweaver-tests</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>eventweaver-tests-model</artifactId>
  <description>Core's event model under the agent: idle, traced, and with every listener moved.</description>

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
      <groupId>com.h2database</groupId>
      <artifactId>h2</artifactId>
      <version>2.5.252</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-launcher</artifactId>
      <version>6.1.3</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
