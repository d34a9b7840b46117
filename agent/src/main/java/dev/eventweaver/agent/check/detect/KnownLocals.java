package dev.eventweaver.agent.check.detect;

import java.util.List;

/**
 * The libraries' thread locals that are known to hold nothing for a listener, by how the name of
 * the class that uses them begins. Any other must be carried, or be seen to be scratch.
 */
final class KnownLocals {
  /** Buffers, caches, guards against recursion, and notes on the call that is being made. */
  private static final List<String> SCRATCH =
      List.of(
          "java.",
          "jdk.",
          "sun.nio.",
          "sun.security.",
          "sun.net.",
          "sun.util.",
          "sun.misc.",
          "sun.invoke.",
          "com.sun.org.",
          "com.sun.xml.",
          "com.sun.beans.",
          "ch.qos.logback.core.",
          "ch.qos.logback.classic.pattern.",
          "org.jboss.logmanager.Logger",
          "org.apache.logging.log4j.message.",
          "org.apache.logging.log4j.util.",
          "org.apache.logging.log4j.spi.AbstractLogger",
          "org.apache.logging.log4j.spi.recycler.",
          "org.apache.logging.log4j.internal.DefaultLogBuilder",
          "org.apache.logging.log4j.core.appender.",
          "org.apache.logging.log4j.core.async.",
          "org.apache.logging.log4j.core.config.",
          "org.apache.logging.log4j.core.impl.",
          "org.apache.logging.log4j.core.layout.",
          "org.apache.logging.log4j.core.pattern.",
          "org.apache.logging.slf4j.Log4jLogger",
          "org.apache.logging.slf4j.SLF4JLogger",
          "org.springframework.aop.interceptor.ExposeInvocationInterceptor",
          "org.springframework.aop.framework.",
          "org.springframework.beans.factory.support.",
          "org.springframework.cglib.",
          "org.springframework.boot.SpringApplication",
          "org.springframework.boot.logging.",
          "org.springframework.data.repository.core.support.",
          "org.springframework.data.mapping.model.",
          "org.springframework.data.jpa.repository.support.CrudMethodMetadataPostProcessor",
          "org.springframework.test.context.",
          "org.mockito.",
          "org.jacoco.",
          "org.apache.catalina.connector.",
          "org.apache.catalina.core.ApplicationFilterChain",
          "org.apache.tomcat.util.",
          "com.fasterxml.jackson.core.",
          "tools.jackson.core.",
          "io.netty.",
          "io.opentelemetry.api.internal.",
          "io.opentelemetry.sdk.",
          "io.opentelemetry.javaagent.bootstrap.",
          "brave.internal.",
          "com.zaxxer.hikari.",
          "org.h2.",
          "org.apache.ibatis.executor.ErrorContext",
          "net.ttddyy.dsproxy.QueryCountHolder");

  /** Other detectors see what is done with these, or they are the agent's. */
  private static final List<String> SEEN_ELSEWHERE =
      List.of(
          "dev.eventweaver.",
          "org.springframework.transaction.support.TransactionSynchronizationManager",
          "org.springframework.transaction.interceptor.TransactionAspectSupport");

  private KnownLocals() {}

  static boolean isHarmless(Object local, String user) {
    // A TransmittableThreadLocal keeps a list of its kind in another thread local.
    boolean registry =
        local
            .getClass()
            .getName()
            .matches("com\\.alibaba\\.ttl3?\\.TransmittableThreadLocal\\$\\d+");
    return registry
        || SCRATCH.stream().anyMatch(user::startsWith)
        || SEEN_ELSEWHERE.stream().anyMatch(user::startsWith);
  }
}
