<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.eventweaver</groupId>
    <artifactId>eventweaver-tests</artifactId>
    <version>0.3.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>eventweaver-tests-framework</artifactId>
  <packaging>pom</packaging>
  <description>Each module writes the class path of the first or last release of one line of Spring, without Boot.</description>

  <modules>
    <module>5.3.0</module>
    <module>5.3.39</module>
    <module>6.0.0</module>
    <module>6.0.23</module>
    <module>6.1.0</module>
    <module>6.1.21</module>
    <module>6.2.0</module>
    <module>7.0.0</module>
    <module>7.0.11</module>
    <module>7.1.0</module>
  </modules>

  <properties>
    <framework>5.3.0</framework>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.springframework</groupId>
      <artifactId>spring-context</artifactId>
      <version>${framework}</version>
    </dependency>
    <dependency>
      <groupId>org.springframework</groupId>
      <artifactId>spring-jdbc</artifactId>
      <version>${framework}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <outputFile>${project.build.directory}/classpath</outputFile>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
