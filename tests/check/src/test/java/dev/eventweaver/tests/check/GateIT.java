package dev.eventweaver.tests.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds the examples of the manual's page on faults, with that page's set-up for Maven. */
class GateIT {
  private static final String IMPORTS =
      """
      import java.util.*;
      import org.springframework.beans.factory.annotation.*;
      import org.springframework.context.*;
      import org.springframework.context.annotation.*;
      import org.springframework.context.event.EventListener;
      import org.springframework.jdbc.core.*;
      import org.springframework.scheduling.annotation.*;
      import org.springframework.transaction.annotation.*;
      import org.springframework.transaction.event.*;
      """;

  private static final String TEST =
      """
      class ShopTest {
        @EnableAsync @EnableTransactionManagement
        static class Setup {
          @Bean javax.sql.DataSource source() {
            var pool = new com.zaxxer.hikari.HikariDataSource();
            pool.setJdbcUrl("jdbc:h2:mem:shop;INIT=create table if not exists audit (id int)");
            pool.setAutoCommit(false);
            return pool;
          }
          @Bean JdbcTemplate jdbc(javax.sql.DataSource source) { return new JdbcTemplate(source); }
          @Bean org.springframework.jdbc.support.JdbcTransactionManager manager(javax.sql.DataSource source) {
            return new org.springframework.jdbc.support.JdbcTransactionManager(source);
          }
          @Bean java.util.concurrent.ExecutorService taskExecutor() { return java.util.concurrent.Executors.newSingleThreadExecutor(); }
        }

        @org.junit.jupiter.api.Test void runs() {
          try (var shop = new AnnotationConfigApplicationContext(Setup.class, Orders.class, Audit.class, Imports.class, Ledger.class, Carts.class)) {
            var executor = shop.getBean(java.util.concurrent.ExecutorService.class);
            Runnable idle = () -> java.util.concurrent.CompletableFuture.runAsync(() -> {}, executor).join();
            new org.springframework.transaction.support.TransactionTemplate(shop.getBean(org.springframework.transaction.PlatformTransactionManager.class))
                .executeWithoutResult(status -> { shop.getBean(Orders.class).place(1); idle.run(); });
            shop.getBean(Audit.class).pay(1);
            shop.getBean(Imports.class).load(1);
            shop.getBean(Ledger.class).sell("acme");
            var busy = new java.util.concurrent.Semaphore(0);
            executor.execute(busy::acquireUninterruptibly);
            shop.getBean(Carts.class).checkOut(new ArrayList<>(List.of("teapot")));
            busy.release();
            idle.run();
          }
        }
      }
      """;

  private static final String POM =
      """
      <project>
        <modelVersion>4.0.0</modelVersion>
        <groupId>shop</groupId><artifactId>shop</artifactId><version>1</version>
        <properties><maven.compiler.release>17</maven.compiler.release></properties>
        <dependencies>%s</dependencies>
        <build>
          <pluginManagement><plugins>%s</plugins></pluginManagement>
          <plugins>%s</plugins>
        </build>
      </project>
      """;

  @TempDir Path project;

  private static List<String> blocks(String language) throws IOException {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(Files.readString(Project.ROOT.resolve("docs/faults.md")))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  private static String each(String element, String... coordinates) {
    return Stream.of(coordinates)
        .map(
            one ->
                one.replaceFirst(
                    "(.*):(.*):(.*)",
                    "<"
                        + element
                        + "><groupId>$1</groupId><artifactId>$2</artifactId><version>$3</version></"
                        + element
                        + ">"))
        .collect(Collectors.joining());
  }

  @Test
  void theBuildFailsOnEachFaultOfThePage() throws IOException {
    Files.writeString(
        Files.createDirectories(project.resolve("src/test/java")).resolve("ShopTest.java"),
        IMPORTS + String.join("", blocks("java")) + TEST);
    String maven = "org.apache.maven.plugins:maven-";
    Files.writeString(
        project.resolve("pom.xml"),
        POM.formatted(
            each(
                "dependency",
                "org.springframework.boot:spring-boot-starter-jdbc:3.5.16",
                "com.h2database:h2:2.3.232",
                "org.junit.jupiter:junit-jupiter:6.1.3"),
            each(
                "plugin",
                maven + "resources-plugin:3.5.0",
                maven + "compiler-plugin:3.16.0",
                maven + "surefire-plugin:3.6.1"),
            blocks("xml").get(0)));

    ProcessBuilder command =
        new ProcessBuilder("mvn", "-B", "-q", "-Deventweaver=" + Project.AGENT, "test")
            .directory(project.toFile());
    command.environment().put("MAVEN_OPTS", "-XX:TieredStopAtLevel=1");
    Result build = Child.start(command).finish();

    assertThat(build.exit()).as(build.toString()).isEqualTo(1);
    assertThat(build.stdout())
        .contains("Exit value: 3")
        .contains(
            String.join("", blocks("text")).lines().map(String::strip).toArray(String[]::new));
    assertThat(Files.readString(project.resolve("target/faults.sarif")))
        .contains("src/test/java/ShopTest.java");
  }
}
