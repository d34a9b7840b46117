package dev.eventweaver.agent.check.heap;

import dev.eventweaver.agent.support.jvm.Classes;
import java.nio.Buffer;
import java.util.Calendar;
import java.util.Date;
import java.util.Set;
import java.util.stream.Collectors;

/** What kind of thing an object is, which decides whether and how it is compared. */
public enum ObjectKind {
  /** Compared field by field, or element by element. */
  DATA,
  /** It cannot change, though it may fill caches as it is read. */
  VALUE,
  /** Machinery that is shared by design, and is no part of what an event says. */
  SERVICE,
  /** A date or calendar, which recomputes its fields as it is read. It is compared by its time. */
  CLOCK,
  /** Its contents are outside the heap. */
  OFF_HEAP,
  REQUEST,
  /** A way into somebody's transaction. */
  CONNECTION,
  LAZY_PROXY,
  LAZY_COLLECTION;

  private static final Set<String> VALUES =
      Set.of(
          "java.lang.String",
          "java.lang.Boolean",
          "java.lang.Character",
          "java.lang.Byte",
          "java.lang.Short",
          "java.lang.Integer",
          "java.lang.Long",
          "java.lang.Float",
          "java.lang.Double",
          "java.lang.Enum",
          "java.lang.StackTraceElement",
          "java.lang.reflect.Type",
          "java.lang.reflect.AnnotatedElement",
          "java.lang.annotation.Annotation",
          "java.math.BigDecimal",
          "java.math.BigInteger",
          "java.io.File",
          "java.net.InetAddress",
          "java.net.URI",
          "java.net.URL",
          "java.nio.charset.Charset",
          "java.nio.file.Path",
          "java.security.cert.Certificate",
          "java.time.ZoneId",
          "java.util.Currency",
          "java.util.Locale",
          "java.util.TimeZone",
          "java.util.UUID",
          "java.util.regex.Pattern",
          "dev.eventweaver.ResolvableType",
          "org.springframework.core.ResolvableType",
          "org.springframework.util.MimeType");

  private static final Set<String> SERVICES =
      Set.of(
          "java.lang.ClassLoader",
          "java.lang.Thread",
          "java.lang.ThreadGroup",
          "java.lang.ThreadLocal",
          "java.lang.System$Logger",
          "java.lang.invoke.MethodHandle",
          "java.lang.invoke.VarHandle",
          "java.lang.ref.ReferenceQueue",
          "java.net.http.HttpClient",
          "java.util.concurrent.Executor",
          "java.util.concurrent.locks.Lock",
          "java.util.concurrent.locks.ReadWriteLock",
          "java.util.logging.Logger",
          "javax.sql.DataSource",
          "dev.eventweaver.ApplicationEventMulticaster",
          "dev.eventweaver.ApplicationEventPublisher",
          "org.apache.commons.logging.Log",
          "org.apache.logging.log4j.Logger",
          "org.slf4j.Logger",
          "org.springframework.aop.SpringProxy",
          "org.springframework.beans.factory.BeanFactory",
          "org.springframework.context.ApplicationEventPublisher");

  private static final Set<String> REQUESTS =
      Set.of(
          "javax.servlet.ServletRequest",
          "javax.servlet.ServletResponse",
          "javax.servlet.http.HttpSession",
          "jakarta.servlet.ServletRequest",
          "jakarta.servlet.ServletResponse",
          "jakarta.servlet.http.HttpSession",
          "org.springframework.web.context.request.RequestAttributes",
          "org.springframework.web.multipart.MultipartFile",
          "org.springframework.web.server.ServerWebExchange");

  private static final Set<String> CONNECTIONS =
      Set.of(
          "java.sql.Connection",
          "java.sql.Statement",
          "javax.persistence.EntityManager",
          "jakarta.persistence.EntityManager");

  static ObjectKind of(Class<?> type) {
    if (type.isArray()) {
      return DATA;
    }
    Set<String> names =
        Classes.hierarchy(type).stream().map(Class::getName).collect(Collectors.toSet());
    if (names.contains("org.hibernate.proxy.HibernateProxy")) {
      return LAZY_PROXY;
    } else if (names.stream().anyMatch(name -> name.endsWith(".AbstractPersistentCollection"))) {
      return LAZY_COLLECTION;
    } else if (names.stream().anyMatch(REQUESTS::contains)) {
      return REQUEST;
    } else if (names.stream().anyMatch(CONNECTIONS::contains)) {
      return CONNECTION;
    } else if (names.stream().anyMatch(SERVICES::contains) || type.getName().contains("CGLIB$$")) {
      return SERVICE;
    } else if (names.stream().anyMatch(VALUES::contains)
        || type.getName().startsWith("java.time.")) {
      return VALUE;
    } else if (Classes.isApplication(type)) {
      return DATA;
    } else if (Date.class.isAssignableFrom(type) || Calendar.class.isAssignableFrom(type)) {
      return CLOCK;
    }
    boolean direct =
        Buffer.class.isAssignableFrom(type) && type.getSimpleName().startsWith("Direct");
    return direct || names.contains("java.lang.foreign.MemorySegment") ? OFF_HEAP : DATA;
  }
}
