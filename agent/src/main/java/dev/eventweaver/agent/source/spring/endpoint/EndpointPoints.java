package dev.eventweaver.agent.source.spring.endpoint;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.engine.Engine;
import dev.eventweaver.agent.engine.Feature;
import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.model.Demand;
import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.trace.EndpointCall;
import dev.eventweaver.agent.trace.Endpoints;
import dev.eventweaver.agent.weave.Advice;
import dev.eventweaver.agent.weave.Exit;
import dev.eventweaver.agent.weave.JoinPoint;
import dev.eventweaver.agent.weave.Weaver;
import org.jspecify.annotations.Nullable;

/**
 * The join points at which a thread begins to serve an endpoint, and at which it takes and gives
 * back a connection. They go by names alone, so one set serves every copy of Spring.
 */
public final class EndpointPoints implements Feature {
  private static final String SERVLET = "org.springframework.web.servlet.FrameworkServlet";
  private static final String JAVAX =
      "(Ljavax/servlet/http/HttpServletRequest;Ljavax/servlet/http/HttpServletResponse;)V";
  private static final String POOL = "com.zaxxer.hikari.pool.";

  private final Endpoints endpoints;
  private final Weaver weaver;
  private final LibraryAccess access = new LibraryAccess();
  private final Requests requests = new Requests(access);

  private enum Kind {
    REQUEST,
    SCHEDULED,
    MESSAGE,
    BORROW,
    RETURN
  }

  public EndpointPoints(Engine engine) {
    endpoints = engine.tracer().endpoints();
    weaver = engine.weaver();
    endpoints.otherwiseAsk(requests);
    engine
        .demand()
        .connect(
            new Group(
                advise(Kind.REQUEST, SERVLET, "processRequest", JAVAX),
                advise(Kind.REQUEST, SERVLET, "processRequest", JAVAX.replace("javax", "jakarta")),
                advise(
                    Kind.SCHEDULED,
                    "org.springframework.scheduling.support.ScheduledMethodRunnable",
                    "run",
                    "()V"),
                // Spring's listeners for Kafka, RabbitMQ, JMS and STOMP are all called through
                // this.
                advise(
                    Kind.MESSAGE,
                    "org.springframework.messaging.handler.invocation.InvocableHandlerMethod",
                    "invoke",
                    "(Lorg/springframework/messaging/Message;[Ljava/lang/Object;)Ljava/lang/Object;")));
    endpoints
        .observed()
        .connect(
            new Group(
                advise(
                    Kind.BORROW, POOL + "HikariPool", "getConnection", "(J)Ljava/sql/Connection;"),
                advise(Kind.RETURN, POOL + "ProxyConnection", "close", "()V")));
  }

  @Override
  public void configure(Options added) {}

  private JoinPoint advise(Kind kind, String className, String method, String descriptor) {
    return weaver.advise(className, method, descriptor, JoinPoint.Style.AROUND, new Entry(kind));
  }

  private static final class Group implements Demand.Switch {
    private final JoinPoint[] points;

    Group(JoinPoint... points) {
      this.points = points;
    }

    @Override
    public void engage(boolean on) {
      for (JoinPoint point : points) {
        point.arm(on);
      }
    }
  }

  /** One class for all points: a lambda each would slow the application's start. */
  private final class Entry implements Advice {
    private final Kind kind;

    Entry(Kind kind) {
      this.kind = kind;
    }

    @Override
    public @Nullable Object enter(
        @Nullable Object self, @Nullable Object first, @Nullable Object second) {
      Object receiver = requireNonNull(self);
      return switch (kind) {
        case REQUEST -> serve(requests.callOf(requireNonNull(first)));
        case SCHEDULED -> serve(MethodCall.scheduled(access, receiver));
        case MESSAGE -> serve(MethodCall.message(access, receiver));
        case BORROW -> borrow(endpoints.call());
        case RETURN -> giveBack(endpoints.call(), receiver);
      };
    }
  }

  private @Nullable Exit serve(EndpointCall call) {
    if (!endpoints.enter(call)) {
      return null;
    }
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object result, @Nullable Throwable thrown) {
        endpoints.exit(call);
        return result;
      }
    };
  }

  private static @Nullable Exit borrow(@Nullable EndpointCall call) {
    if (call == null) {
      return null;
    }
    return new Exit() {
      @Override
      protected @Nullable Object exit(@Nullable Object connection, @Nullable Throwable thrown) {
        if (connection != null) {
          call.borrowed(connection);
        }
        return connection;
      }
    };
  }

  private static @Nullable Exit giveBack(@Nullable EndpointCall call, Object connection) {
    if (call != null) {
      call.returned(connection);
    }
    return null;
  }
}
