/**
 * Compiled twice, with Spring's imports and with core's. Each public method is one case, and writes
 * down what it sees.
 */
public class Cases {
  final List<String> log;
  final Rig rig = new Rig();

  public Cases(List<String> log) {
    this.log = log;
  }

  public static class Ping extends ApplicationEvent {
    Ping(Object source) {
      super(source);
    }
  }

  public static class SubPing extends Ping {
    SubPing() {
      super(1);
    }
  }

  public static class Generic<T> extends ApplicationEvent {
    Generic() {
      super("");
    }
  }

  public record Sale(String item, int total) {}

  static class Box<T> {}

  void heard(String listener, Object event) {
    log.add(listener + ":" + describe(event));
  }

  static String describe(Object event) {
    if (event instanceof PayloadApplicationEvent<?> envelope) {
      return "[" + describe(envelope.getPayload()) + "]";
    }
    boolean nameless = event instanceof ApplicationEvent || event instanceof Box;
    return nameless ? event.getClass().getSimpleName() : event.toString();
  }

  void start(Object... listeners) {
    for (int i = 0; i < listeners.length; i++) {
      rig.add("listener" + i, listeners[i]);
    }
    rig.context.refresh();
    log.clear();
  }

  void attempt(Runnable action) {
    try {
      action.run();
    } catch (Throwable e) {
      log.add("threw " + e.getClass().getSimpleName());
    }
  }

  void publish(Object... events) {
    for (Object event : events) {
      attempt(() -> rig.context.publishEvent(event));
    }
  }

  public void supertypesAndPayloads() {
    start(
        new Object() {
          @EventListener
          @Order(1)
          private void any(Object e) {
            heard("any", e);
          }

          @EventListener
          @Order(2)
          void event(ApplicationEvent e) {
            heard("event", e);
          }

          @EventListener
          @Order(3)
          void ping(Ping e) {
            heard("ping", e);
          }

          @EventListener
          @Order(4)
          void text(CharSequence e) {
            heard("text", e);
          }

          @EventListener
          @Order(5)
          void envelope(PayloadApplicationEvent<Integer> e) {
            heard("envelope", e);
          }

          @EventListener
          @Order(6)
          void serializable(java.io.Serializable e) {
            heard("serializable", e);
          }
        });
    publish(new Ping(""), new SubPing(), "text", 1, new Sale("tea", 1), null);
    publish(new PayloadApplicationEvent<>(this, "wrapped"));
  }

  public void severalClasses() {
    start(
        new Object() {
          @EventListener({String.class, CharSequence.class, Ping.class})
          @Order(1)
          void none() {
            log.add("none");
          }

          @EventListener(classes = {Integer.class, Long.class})
          @Order(2)
          void number(Number e) {
            heard("number", e);
          }

          @EventListener(defaultExecution = false)
          void silent(String e) {
            log.add("silent");
          }
        });
    publish("a", new SubPing(), 1, 2L, 3.0);
  }

  @Retention(RetentionPolicy.RUNTIME)
  @EventListener(String.class)
  public @interface OnText {
    @AliasFor(annotation = EventListener.class, attribute = "condition")
    String when() default "";
  }

  @Retention(RetentionPolicy.RUNTIME)
  @OnText(when = "#a0.length() > 3")
  @Order(-1)
  public @interface OnLongText {}

  public void metaAnnotations() {
    start(
        new Object() {
          @OnText(when = "#a0 != 'no'")
          void some(Object e) {
            heard("some", e);
          }

          @OnLongText
          void longOnes(Object e) {
            heard("long", e);
          }
        });
    publish("no", "yes", "certainly", 1);
  }

  interface Hears<T> {
    @EventListener
    @Order(1)
    void fromInterface(T e);
  }

  class Base {
    @EventListener
    @Order(2)
    void inherited(String e) {
      heard("inherited", e);
    }

    @EventListener
    @Order(3)
    void overridden(String e) {
      heard("base", e);
    }

    @EventListener
    @Order(4)
    void reannotated(String e) {}

    @EventListener
    static void isStatic(StringBuilder e) {
      e.append("static");
    }
  }

  class Derived extends Base implements Hears<String> {
    public void fromInterface(String e) {
      heard("interface", e);
    }

    void overridden(String e) {
      heard("derived", e);
    }

    @EventListener(condition = "#e == 'b'")
    void reannotated(String e) {
      heard("reannotated", e);
    }
  }

  public void inheritance() {
    start(new Derived());
    StringBuilder text = new StringBuilder();
    publish("a", "b", 1, text);
    log.add(text.toString());
  }

  class Named implements ApplicationListener<Ping> {
    final String name;

    Named(String name) {
      this.name = name;
    }

    public void onApplicationEvent(Ping e) {
      heard(name, e);
    }
  }

  public void order() {
    @Order(2)
    class Annotated extends Named {
      Annotated() {
        super("annotated");
      }
    }
    @Order(0)
    class Stated extends Named implements Ordered {
      Stated() {
        super("stated");
      }

      public int getOrder() {
        return 3;
      }
    }
    class First extends Named implements PriorityOrdered {
      First() {
        super("priority");
      }

      public int getOrder() {
        return 99;
      }
    }
    @Order(0)
    class Methods {
      @EventListener
      void last(Ping e) {
        heard("last", e);
      }

      @EventListener
      @Order(1)
      void early(Ping e) {
        heard("early", e);
      }
    }
    start(
        new Methods(),
        new Named("tie1"),
        new Named("tie2"),
        new Stated(),
        new Annotated() {},
        new First());
    publish(new SubPing());
  }

  public void smartListeners() {
    start(
        new SmartApplicationListener() {
          public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
            return Ping.class.isAssignableFrom(type);
          }

          public boolean supportsSourceType(Class<?> source) {
            return source == String.class;
          }

          public void onApplicationEvent(ApplicationEvent e) {
            heard("smart", e);
          }
        },
        new GenericApplicationListener() {
          public boolean supportsEventType(ResolvableType type) {
            return type.resolveGeneric() != Long.class;
          }

          public int getOrder() {
            return 1;
          }

          public void onApplicationEvent(ApplicationEvent e) {
            heard("generic", e);
          }
        },
        GenericApplicationListener.forEventType(SubPing.class, e -> heard("forEventType", e)));
    publish(new Ping(""), new Ping(1), new SubPing(), 1, 2L);
  }

  public void lambdas() {
    start();
    ApplicationListener<SubPing> lambda = e -> heard("lambda", e);
    rig.context.addApplicationListener(lambda);
    rig.context.addApplicationListener(lambda);
    rig.context.addApplicationListener(
        ApplicationListener.forPayload((String e) -> heard("payload", e)));
    publish(new Ping(""), new SubPing(), "a", 1, new Ping(""), 2, "b");
    rig.context.removeApplicationListener(lambda);
    publish(new SubPing());
  }

  public void erasedGenerics() {
    start(
        new Object() {
          @EventListener
          @Order(1)
          void strings(Generic<String> e) {
            heard("strings", e);
          }

          @EventListener
          @Order(2)
          void anyBox(Box<?> e) {
            heard("anyBox", e);
          }

          @EventListener
          @Order(3)
          void stringBox(Box<String> e) {
            heard("stringBox", e);
          }
        },
        new ApplicationListener<Generic<String>>() {
          public void onApplicationEvent(Generic<String> e) {
            heard("typed", e);
          }
        });
    publish(
        new Generic<Integer>(), new Box<String>(), new Box<String>() {}, new Generic<Long>() {});
    ResolvableType strings = ResolvableType.forClassWithGenerics(Generic.class, String.class);
    rig.multicaster().multicastEvent(new Generic<>(), strings);
    publish(
        new PayloadApplicationEvent<>(
            this, new Box<>(), ResolvableType.forClassWithGenerics(Box.class, String.class)));
  }

  public void conditions() {
    rig.add("limits", Map.of("big", 100));
    start(
        new Object() {
          @EventListener(condition = "#sale.total > @limits['big']")
          @Order(1)
          void named(Sale sale) {
            heard("named", sale);
          }

          @EventListener(condition = "#a0.item == 'tea' and #p0.total() < 5")
          @Order(2)
          void indexed(Sale sale) {
            heard("indexed", sale);
          }

          @EventListener(condition = "#root.event.payload.item == args[0].item")
          @Order(3)
          void root(Sale sale) {
            heard("root", sale);
          }

          @EventListener(
              classes = Sale.class,
              condition = "#root.args.length == 0 and event.timestamp > 0")
          @Order(4)
          void bare() {
            log.add("bare");
          }

          @EventListener(
              condition = "@environment.getProperty('java.version') != null and #other == null")
          @Order(5)
          void environment(Sale sale) {
            heard("environment", sale);
          }

          @EventListener(condition = "#a0")
          void text(String e) {
            heard("text", e);
          }

          @EventListener(condition = "#a0 == 0 ? null : #a0")
          void number(Integer e) {
            heard("number", e);
          }
        });
    publish(
        new Sale("tea", 1), new Sale("gold", 500), " Yes ", "on", "1", "off", "", "maybe", 0, 1);
  }

  public void results() {
    CompletableFuture<Object> later = new CompletableFuture<>();
    Object[] results = {
      null,
      "one",
      new Object[] {"a", null, "b"},
      new long[] {1, 2},
      List.of("c", List.of("d")),
      CompletableFuture.completedFuture(List.of("e", "f")),
      CompletableFuture.failedFuture(new Exception()),
      later
    };
    start(
        new Object() {
          @EventListener
          @Order(1)
          Object answer(Integer index) {
            return results[index];
          }

          @EventListener
          @Order(2)
          void any(Object e) {
            heard("any", e);
          }
        });
    publish(0, 1, 2, 3, 4, 5, 6, 7);
    later.complete("late");
  }

  public void failures() {
    start(
        new Object() {
          @EventListener
          @Order(1)
          void fail(Exception e) throws Exception {
            throw e;
          }

          @EventListener
          @Order(2)
          void next(Exception e) {
            log.add("next");
          }
        });
    publish(new IllegalStateException(), new java.io.IOException());
    rig.multicaster().setErrorHandler(e -> log.add("handled " + e.getClass().getSimpleName()));
    publish(new IllegalStateException(), new java.io.IOException());
    rig.multicaster()
        .setErrorHandler(
            e -> {
              throw new ArithmeticException();
            });
    publish(new IllegalStateException());
  }

  public void taskExecutor() {
    start(
        new Named("moved"),
        new Named("stays") {
          public boolean supportsAsyncExecution() {
            return false;
          }
        });
    List<Runnable> tasks = new ArrayList<>();
    rig.multicaster().setTaskExecutor(tasks::add);
    publish(new SubPing());
    log.add("published");
    tasks.forEach(Runnable::run);
    rig.multicaster()
        .setTaskExecutor(
            task -> {
              throw new RejectedExecutionException();
            });
    publish(new SubPing());
  }

  public static class Background {
    @Async
    @EventListener
    public void unnamed(List<?> e) {
      ((List<Object>) e).add("unnamed");
    }

    @Async("mail")
    @EventListener(condition = "#a0.size() > 0")
    public void named(List<?> e) {
      ((List<Object>) e).add("named");
    }
  }

  public void asyncMethods() {
    List<Runnable> tasks = new ArrayList<>();
    List<Runnable> mail = new ArrayList<>();
    rig.enableAsync(getClass().getClassLoader());
    rig.add("taskExecutor", (Executor) tasks::add);
    rig.add("mail", (Executor) mail::add);
    rig.lazy("background", Background.class, Background::new);
    start();
    publish(log);
    log.add("published");
    publish(log);
    mail.forEach(Runnable::run);
    tasks.forEach(Runnable::run);
  }

  public void removal() {
    start(
        new Object() {
          @EventListener(id = "byId")
          @Order(1)
          void one(Ping e) {
            heard("one", e);
          }

          @EventListener
          @Order(2)
          void two(Ping e) {
            heard("two", e);
          }
        });
    rig.context.addApplicationListener(
        new Named("leaves") {
          public void onApplicationEvent(Ping e) {
            super.onApplicationEvent(e);
            rig.multicaster().removeApplicationListeners(l -> l instanceof Named);
            rig.multicaster().addApplicationListener(new Named("joins"));
          }
        });
    rig.context.addApplicationListener(new Named("in the snapshot"));
    publish(new SubPing(), new SubPing());
    for (String id : List.of("byId", "two(" + Ping.class.getName() + ")")) {
      rig.multicaster()
          .removeApplicationListeners(
              l ->
                  l instanceof SmartApplicationListener smart
                      && smart.getListenerId().endsWith(id));
      publish(new SubPing());
    }
    rig.multicaster().removeAllListeners();
    publish(new SubPing());
  }

  public void lazyListeners() {
    rig.lazy(
        "lazy",
        Named.class,
        () -> {
          log.add("created");
          return new Named("lazy");
        });
    rig.lazy(
        "never",
        Named.class,
        () -> {
          log.add("created in vain");
          return new Named("never");
        });
    start();
    rig.multicaster().removeApplicationListenerBeans("never"::equals);
    publish("other");
    log.add("first");
    publish(new SubPing(), new SubPing());
  }

  public void lifecycleAndParents() {
    Rig child = new Rig(rig);
    rig.context.addApplicationListener((ApplicationEvent e) -> heard("parent", e));
    child.context.addApplicationListener((ApplicationEvent e) -> heard("child", e));
    rig.context.refresh();
    child.refreshAfter(() -> child.context.publishEvent("early"));
    child.context.publishEvent("up");
    rig.context.publishEvent("not down");
    child.context.start();
    child.context.stop();
    child.context.close();
    child.context.close();
  }

  public void publisherAware() {
    class Relay implements ApplicationEventPublisherAware {
      ApplicationEventPublisher publisher;

      public void setApplicationEventPublisher(ApplicationEventPublisher publisher) {
        this.publisher = publisher;
      }

      @EventListener
      void number(Integer e) {
        publisher.publishEvent("relayed");
      }

      @EventListener
      void text(String e) {
        heard("text", e);
      }
    }
    rig.lazy("relay", Relay.class, Relay::new);
    start();
    publish(1);
  }

  public void reactiveResults() {
    var later = Sinks.many().unicast().<Object>onBackpressureBuffer();
    start(
        new Object() {
          @EventListener
          Object on(String kind) {
            return switch (kind) {
              case "mono" -> Mono.just(1);
              case "empty" -> Mono.empty();
              case "flux" -> Flux.just(2, List.of(3, 4), new int[] {5});
              case "failing" -> Flux.just(6).concatWith(Mono.error(new IllegalStateException()));
              case "flow" ->
                  reactor.adapter.JdkFlowAdapter.publisherToFlowPublisher(Flux.just(7, 8));
              default -> later.asFlux();
            };
          }

          @EventListener
          void on(Integer number) {
            heard("number", number);
          }
        });
    publish("mono", "empty", "flux", "failing", "flow", "later");
    log.add("published");
    later.tryEmitNext(9);
    later.tryEmitComplete();
  }

  public void sourceFilters() {
    String mine = new String("source");
    class First extends Named implements Ordered {
      First() {
        super("first");
      }

      public int getOrder() {
        return 1;
      }
    }
    class Own extends SourceFilteringListener {
      Own() {
        super(mine);
      }

      protected void onApplicationEventInternal(ApplicationEvent e) {
        heard("own", e);
      }
    }
    class Unfinished extends SourceFilteringListener {
      Unfinished() {
        super(1);
      }
    }
    ApplicationListener<Ping> lambda = e -> heard("lambda", e);
    ApplicationListener<?> payloads = ApplicationListener.<String>forPayload(log::add);
    rig.context.addApplicationListener(new SourceFilteringListener(mine, new Named("named")));
    rig.context.addApplicationListener(new SourceFilteringListener(mine, lambda));
    rig.context.addApplicationListener(new SourceFilteringListener(mine, new First()));
    rig.context.addApplicationListener(new SourceFilteringListener(mine, payloads));
    rig.context.addApplicationListener(new Own());
    start();
    publish(new Ping(mine), new Ping("source"), new Ping(2L), "bare");
    publish(new PayloadApplicationEvent<>(mine, 1), new PayloadApplicationEvent<>(mine, "text"));
    attempt(() -> new Unfinished().onApplicationEvent(new SubPing()));
  }

  public void genericAdapters() {
    class Boxes implements ApplicationListener<PayloadApplicationEvent<String>> {
      public void onApplicationEvent(PayloadApplicationEvent<String> e) {
        heard("text", e);
      }
    }
    class Picky implements SmartApplicationListener {
      public boolean supportsEventType(Class<? extends ApplicationEvent> type) {
        return Ping.class.isAssignableFrom(type);
      }

      public boolean supportsSourceType(Class<?> type) {
        return type == Integer.class;
      }

      public int getOrder() {
        return 3;
      }

      public String getListenerId() {
        return "picky";
      }

      public void onApplicationEvent(ApplicationEvent e) {
        heard("picky", e);
      }
    }
    start();
    ApplicationListener<SubPing> lambda = e -> heard("lambda", e);
    for (ApplicationListener<?> inner :
        List.of(new Named("named"), new Boxes(), new Picky(), lambda)) {
      var adapter = new GenericApplicationListenerAdapter(inner);
      log.add(adapter.getListenerId() + " " + adapter.getOrder());
      log.add("ping " + adapter.supportsEventType(Ping.class));
      log.add("text source " + adapter.supportsSourceType(String.class));
      rig.context.addApplicationListener(adapter);
    }
    publish(new Ping(""), new SubPing(), "text", 1);
    attempt(() -> new GenericApplicationListenerAdapter(null));
  }

  class Around implements TransactionalApplicationListener.SynchronizationCallback {
    public void preProcessEvent(ApplicationEvent e) {
      heard("pre", e);
    }

    public void postProcessEvent(ApplicationEvent e, Throwable failure) {
      heard(failure == null ? "post" : "post failure", e);
    }
  }

  public void transactionalAdapters() {
    start();
    for (TransactionPhase phase : TransactionPhase.values()) {
      var listener =
          TransactionalApplicationListener.<String>forPayload(
              phase,
              text -> {
                log.add(phase + " " + text);
                if (text.equals(phase.name())) throw new IllegalStateException();
              });
      ((TransactionalApplicationListenerAdapter<?>) listener).setOrder(-phase.ordinal());
      listener.addCallback(new Around());
      rig.context.addApplicationListener(listener);
    }
    publish("outside");
    for (String text : List.of("a", "BEFORE_COMMIT", "AFTER_COMMIT")) {
      attempt(() -> rig.transaction(true, log, () -> publish(text)));
    }
    rig.transaction(false, log, () -> publish("undone"));
  }

  public void listenersThatEnrolThemselves() {
    class Own extends TransactionalApplicationListenerAdapter<Ping> {
      Own() {
        super(new Named("own"));
        addCallback(new Around());
      }

      public void onApplicationEvent(Ping e) {
        heard("enrolling", e);
        super.onApplicationEvent(e);
      }
    }
    var early = new TransactionalApplicationListenerAdapter<>(new Named("filtered"));
    early.setOrder(1);
    start(new Own(), new SourceFilteringListener(1, early));
    publish(new SubPing());
    rig.transaction(true, log, () -> publish(new SubPing(), new Ping("")));
    rig.transaction(false, log, () -> publish(new SubPing()));
  }

  public void differsInTransactionalTypes() {
    var listener = new TransactionalApplicationListenerAdapter<>(new Named("named"));
    listener.setTransactionPhase(TransactionPhase.BEFORE_COMMIT);
    start(listener);
    attempt(() -> rig.transaction(true, log, () -> publish("no ping")));
  }

  public void differsInWrappedAsyncRefusals() {
    var refuses = new TransactionalApplicationListenerAdapter<>(new Named(""));
    log.add("" + new SourceFilteringListener(1, refuses).supportsAsyncExecution());
  }

  public void transactions() {
    rig.enableTransactions();
    start(
        new Object() {
          @TransactionalEventListener(phase = TransactionPhase.BEFORE_COMMIT)
          @Order(5)
          void before(String e) {
            heard("before", e);
            if (e.equals("veto")) throw new IllegalStateException();
            if (e.equals("chain")) publish("from before");
          }

          @TransactionalEventListener
          @Order(2)
          void commit(String e) {
            heard("commit", e);
            if (e.equals("chain")) publish("from after");
            if (e.equals("fail")) throw new IllegalStateException();
          }

          @TransactionalEventListener(phase = TransactionPhase.AFTER_ROLLBACK)
          @Order(3)
          void rollback(String e) {
            heard("rollback", e);
          }

          @TransactionalEventListener(
              phase = TransactionPhase.AFTER_COMPLETION,
              condition = "#e != 'b'")
          @Order(1)
          void completion(String e) {
            heard("completion", e);
          }

          @TransactionalEventListener(classes = String.class, fallbackExecution = true)
          @Order(4)
          void fallback() {
            log.add("fallback");
          }
        });
    publish("outside");
    for (String event : List.of("a", "veto", "chain", "fail")) {
      attempt(() -> rig.transaction(true, log, () -> publish(event, "b")));
    }
    rig.transaction(false, log, () -> publish("undone"));
  }

  @Retention(RetentionPolicy.RUNTIME)
  @EventListener(Long.class)
  public @interface OnOne {
    @AliasFor(annotation = EventListener.class, attribute = "classes")
    Class<?> value() default String.class;

    @AliasFor(annotation = EventListener.class, attribute = "classes")
    Class<?> type() default String.class;
  }

  @Retention(RetentionPolicy.RUNTIME)
  @OnOne(Integer.class)
  public @interface OnInteger {}

  public void aliases() {
    start(
        new Object() {
          @OnOne
          @Order(1)
          void byDefault(Object e) {
            heard("default", e);
          }

          @OnOne(type = Double.class)
          @Order(2)
          void mirrored(Object e) {
            heard("mirrored", e);
          }

          @OnInteger
          @OnText
          @Order(3)
          void first(Object e) {
            heard("first", e);
          }
        });
    publish("a", 1, 2L, 3.0);
  }

  public void priorities() {
    @jakarta.annotation.Priority(2)
    class Second extends Named {
      Second(String name) {
        super(name);
      }
    }
    @jakarta.annotation.Priority(9)
    @Order(1)
    class First extends Named {
      First() {
        super("order wins");
      }
    }
    start(new Named("last"), new Second("second"), new Second("inherited") {}, new First());
    publish(new SubPing());
  }

  @Retention(RetentionPolicy.RUNTIME)
  @EventListener
  public @interface Audited {
    @AliasFor(annotation = EventListener.class)
    String condition() default "";
  }

  public static class Audits implements EventListenerFactory, Ordered {
    public int getOrder() {
      return 0;
    }

    public boolean supportsMethod(java.lang.reflect.Method method) {
      return method.isAnnotationPresent(Audited.class);
    }

    public ApplicationListener<?> createApplicationListener(
        String beanName, Class<?> type, java.lang.reflect.Method method) {
      return new ApplicationListenerMethodAdapter(beanName, type, method) {
        public void onApplicationEvent(ApplicationEvent e) {
          List<String> log = ((Ledger) getTargetBean()).log;
          log.add(beanName + " " + getCondition() + " " + getOrder() + " " + describe(e));
          try {
            super.onApplicationEvent(e);
          } catch (RuntimeException failure) {
            log.add("caught " + failure.getClass().getSimpleName());
          }
        }

        protected Object doInvoke(Object... args) {
          return super.doInvoke(args[0] + "!");
        }
      };
    }
  }

  record Ledger(List<String> log) {
    @Audited(condition = "#e != 'no'")
    @Order(7)
    Integer on(String e) throws Exception {
      if (e.equals("fail!")) throw new Exception();
      log.add(e);
      return e.length();
    }

    @EventListener
    void result(Integer e) {
      log.add("result " + e);
    }
  }

  public void listenerFactories() {
    rig.enableFactory(Audits.class);
    start(new Ledger(log));
    rig.multicaster().setErrorHandler(e -> log.add("handled"));
    publish("yes", "no", "fail", 1L);
  }

  void useMulticaster(SimpleApplicationEventMulticaster multicaster) {
    multicaster.setErrorHandler(e -> log.add("handled " + e.getClass().getSimpleName()));
    rig.lazy("applicationEventMulticaster", ApplicationEventMulticaster.class, () -> multicaster);
    start(
        new Named("named"),
        new Object() {
          @EventListener(condition = "#e != 'no'")
          Ping on(String e) {
            heard("method", e);
            if (e.equals("fail")) throw new IllegalStateException();
            return new SubPing();
          }
        });
    publish("yes", "no", "fail");
    log.add("installed " + (rig.context.getBean(ApplicationEventMulticaster.class) == multicaster));
  }

  public void multicasterThatSurroundsListeners() {
    useMulticaster(
        new SimpleApplicationEventMulticaster() {
          public void multicastEvent(ApplicationEvent e, ResolvableType type) {
            heard("multicast " + type.toClass().getSimpleName(), e);
            super.multicastEvent(e, type);
          }

          protected void invokeListener(ApplicationListener<?> listener, ApplicationEvent e) {
            heard("before " + (listener instanceof Named), e);
            super.invokeListener(listener, e);
            heard("after", e);
          }
        });
  }

  public void multicasterWithItsOwnLoop() {
    useMulticaster(
        new SimpleApplicationEventMulticaster() {
          public void multicastEvent(ApplicationEvent e, ResolvableType type) {
            for (ApplicationListener<?> listener : getApplicationListeners(e, type)) {
              heard("one of " + getApplicationListeners().size(), e);
              CompletableFuture.runAsync(() -> invokeListener(listener, e)).join();
            }
          }
        });
  }

  public static class Aware implements ApplicationContextAware {
    ApplicationContext context;

    public void setApplicationContext(ApplicationContext context) {
      this.context = context;
    }

    @EventListener
    public void on(StringBuilder e) {
      e.append(context.getId());
    }
  }

  public void contextTypes() {
    Rig other = new Rig();
    ConfigurableApplicationContext child = other.context;
    other.context.registerBean("aware", Aware.class);
    rig.add("one", new Sale("tea", 1));
    rig.add("b", 1);
    rig.add("a", 2);
    start();
    child.setId("child");
    child.setParent(rig.context);
    child.addApplicationListener(
        (ContextRefreshedEvent e) -> log.add(e.getApplicationContext().getId()));
    child.refresh();
    StringBuilder id = new StringBuilder();
    child.publishEvent(id);
    log.add(id + " " + child.getBean(Sale.class) + child.getParent().getBeansOfType(Integer.class));
    log.add(child.getBeansOfType(Integer.class) + " " + child.isActive() + child.isRunning());
    child.close();
    log.add(child.isClosed() + " " + child.isActive());
  }

  public void lazyListenerOfAnUnsuspectedType() {
    rig.lazy("late", Object.class, () -> new Named("late"));
    start();
    publish(new SubPing());
    log.add("got " + rig.context.getBean("late").getClass().getSimpleName());
    publish(new SubPing());
  }

  public static class Store<T> implements java.util.function.Supplier<List<T>> {
    public Map<String, T[]> field;

    public List<T> get() {
      return null;
    }

    public void put(T value) {}
  }

  public static class Numbers extends Store<Integer> {}

  public void resolvableTypes() throws ReflectiveOperationException {
    ResolvableType map = ResolvableType.forField(Store.class.getField("field"), Numbers.class);
    ResolvableType list =
        ResolvableType.forMethodReturnType(Store.class.getMethod("get"), Numbers.class);
    for (ResolvableType type :
        List.of(
            map.asMap(),
            map.asCollection(),
            map.getGeneric(1),
            map.getGeneric(1).getComponentType(),
            list.asCollection(),
            ResolvableType.forArrayComponent(list).getComponentType(),
            ResolvableType.forClass(Store.class),
            ResolvableType.forClass(Store.class, Numbers.class),
            ResolvableType.forClass(Numbers.class).getSuperType().getInterfaces()[0],
            ResolvableType.forMethodParameter(
                Store.class.getMethod("put", Object.class), 0, Numbers.class),
            ResolvableType.forType(new ParameterizedTypeReference<List<? extends Number>>() {}),
            ResolvableType.forInstance(new PayloadApplicationEvent<>(this, 1)).getGeneric())) {
      String facts =
          java.util.Arrays.asList(
                  type.toClass(),
                  java.util.Arrays.asList(type.resolveGenerics()),
                  type.isArray(),
                  type.hasGenerics(),
                  type.hasUnresolvableGenerics(),
                  type.isAssignableFrom(list),
                  type.isInstance(1))
              .toString();
      log.add(facts.replace(getClass().getName(), ""));
    }
  }

  public void differsInEquality() {
    record Equal(List<String> log) implements ApplicationListener<Ping> {
      public void onApplicationEvent(Ping e) {
        log.add("heard");
      }
    }
    start();
    rig.context.addApplicationListener(new Equal(log));
    rig.context.addApplicationListener(new Equal(log));
    publish(new SubPing());
  }

  public static class Answers {
    @Async
    @EventListener
    public Integer length(String e) {
      return e.length();
    }
  }

  public void differsInAsyncResults() {
    rig.enableAsync(getClass().getClassLoader());
    rig.add("taskExecutor", (Executor) Runnable::run);
    rig.lazy("answers", Answers.class, Answers::new);
    start(
        new Object() {
          @EventListener
          void on(Integer e) {
            log.add(e.toString());
          }
        });
    publish("text");
  }

  public void differsInEventVariable() {
    start(
        new Object() {
          @EventListener(condition = "#event != null")
          void on(String text) {
            log.add(text);
          }
        });
    publish("heard");
  }

  public void differsInPrimitives() {
    start(
        new Object() {
          @EventListener
          void on(int number) {
            log.add("heard");
          }
        });
    publish(1);
  }

  public void differsInCasts() {
    start(
        new Object() {
          @EventListener
          void on(String text) {
            throw new ClassCastException();
          }
        });
    publish("a");
  }

  public void differsInErrors() {
    start(
        new Object() {
          @EventListener
          void on(String text) {
            throw new AssertionError();
          }
        });
    publish("a");
  }

  public void differsInAnnotatedInterfaceMethod() {
    start(
        new Named("") {
          @EventListener
          public void onApplicationEvent(Ping e) {
            log.add("heard");
          }
        });
    publish(new SubPing());
  }

  public void differsInErasedPayloads() {
    start(
        new Object() {
          @EventListener
          void on(PayloadApplicationEvent<Integer> e) {
            log.add("heard");
          }
        });
    publish(new Box<String>());
  }

  public void differsInTies() {
    rig.add(
        "first",
        new Object() {
          @EventListener
          void on(Ping e) {
            log.add("method");
          }
        });
    rig.context.addApplicationListener((Ping e) -> log.add("interface"));
    start();
    publish(new SubPing());
  }

  public void differsInInheritedTypeVariables() {
    class Typed<T> {
      @EventListener
      void on(T e) {
        log.add(e.toString());
      }
    }
    start(new Typed<String>() {});
    publish("text", 1);
  }
}
