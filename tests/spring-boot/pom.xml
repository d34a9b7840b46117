<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.eventweaver</groupId>
    <artifactId>eventweaver-tests</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>eventweaver-tests-boot</artifactId>
  <packaging>pom</packaging>
  <description>Each module writes the class path of one Spring Boot to target/classpath.</description>

  <modules>
    <module>2.7</module>
    <module>3.5</module>
    <module>4.2</module>
    <module>2.7-jpa</module>
    <module>3.5-jpa</module>
    <module>4.2-jpa</module>
    <module>2.7-actuator</module>
    <module>3.5-actuator</module>
    <module>4.2-actuator</module>
    <module>3.5-modulith</module>
    <module>4.2-modulith</module>
    <module>framework</module>
  </modules>

  <properties>
    <boot>${spring-boot.version}</boot>
    <context-propagation>1.2.1</context-propagation>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-dependencies</artifactId>
        <version>${boot}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-web</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-jdbc</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-loader</artifactId>
    </dependency>
    <dependency>
      <groupId>org.springframework.security</groupId>
      <artifactId>spring-security-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>context-propagation</artifactId>
      <version>${context-propagation}</version>
    </dependency>
    <dependency>
      <groupId>com.h2database</groupId>
      <artifactId>h2</artifactId>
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
