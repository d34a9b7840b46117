package dev.eventweaver.spel;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.BeanResolver;
import org.springframework.expression.ConstructorResolver;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.MethodResolver;
import org.springframework.expression.OperatorOverloader;
import org.springframework.expression.PropertyAccessor;
import org.springframework.expression.TypeComparator;
import org.springframework.expression.TypeConverter;
import org.springframework.expression.TypeLocator;
import org.springframework.expression.TypedValue;
import org.springframework.expression.common.ExpressionUtils;
import org.springframework.expression.spel.CompiledExpression;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.MethodReference;
import org.springframework.expression.spel.ast.Operator;
import org.springframework.expression.spel.ast.SpelNodeImpl;
import org.springframework.expression.spel.standard.SpelCompiler;
import org.springframework.expression.spel.standard.SpelExpression;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.expression.spel.support.StandardTypeLocator;

/**
 * One parsed condition. It may be defined in a loader that cannot see the rest of core, so it uses
 * only the JDK and what spring-expression has had since 5.3.
 */
public final class SpelCondition
    implements Function<Function<String, Object>, BiPredicate<Object, Object>> {
  private static final int WARM_UP = 200;

  /** Compiled code would treat all later operands of these types as it did the last one. */
  private static final Set<String> VAGUE =
      Set.of(
          "Ljava/lang/Object",
          "Ljava/lang/Number",
          "Ljava/lang/Comparable",
          "Ljava/io/Serializable");

  private static final Pattern EVENT_PAYLOAD =
      Pattern.compile("#event\\??\\.(payload\\b|getPayload\\()");

  private final String text;
  private final @Nullable ClassLoader loader;
  private final boolean hasParameter;

  /** Empty if the method was compiled without its parameter's name, which any name then means. */
  private final Set<String> parameterNames = new HashSet<>();

  private final boolean eventMeansEnvelope;
  private final BooleanSupplier stackHasRoom;
  private final Evaluator evaluator;

  /** Spring remembers the classes that it meets, so those that may be unloaded get their own. */
  private final ClassValue<Evaluator> foreign =
      new ClassValue<>() {
        @Override
        protected Evaluator computeValue(Class<?> type) {
          return new Evaluator(type.getClassLoader());
        }
      };

  /** Parses the condition of a method, given with all that it overrides. */
  public SpelCondition(
      String text, Class<?> listener, List<Method> declarations, BooleanSupplier stackHasRoom) {
    this.text = text;
    this.stackHasRoom = stackHasRoom;
    this.loader = listener.getClassLoader();
    this.hasParameter = declarations.get(0).getParameterCount() > 0;
    for (Method method : hasParameter ? declarations : List.<Method>of()) {
      if (method.getParameters()[0].isNamePresent()) {
        parameterNames.add(method.getParameters()[0].getName());
      }
    }
    this.eventMeansEnvelope =
        EVENT_PAYLOAD.matcher(text).find() && !hasPayload(declarations.get(0));
    try {
      this.evaluator = new Evaluator(loader);
    } catch (RuntimeException e) {
      throw new IllegalArgumentException(
          "its condition does not parse (" + e.getMessage() + "). Correct the expression.", e);
    }
  }

  /** Whether the method's parameter has a payload property of its own. */
  private static boolean hasPayload(Method method) {
    Class<?> type = method.getParameterCount() == 0 ? Object.class : method.getParameterTypes()[0];
    return Stream.concat(Arrays.stream(type.getMethods()), Arrays.stream(type.getFields()))
        .anyMatch(member -> member.getName().matches("payload|getPayload"));
  }

  @Override
  public BiPredicate<Object, Object> apply(Function<String, Object> beans) {
    BeanResolver resolver = (context, name) -> beans.apply(name);
    return (event, argument) -> {
      Evaluator chosen =
          isForeign(argument.getClass()) ? foreign.get(argument.getClass()) : evaluator;
      return chosen.test(
          new Scope(chosen.shared, resolver, new Root(event, argument, hasParameter)));
    };
  }

  private boolean isForeign(Class<?> type) {
    ClassLoader its = type.getClassLoader();
    ClassLoader ours = loader;
    while (ours != null && ours != its) {
      ours = ours.getParent();
    }
    return ours != its;
  }

  /** Interprets the expression until it is hot, and then has it compiled if that is safe. */
  private final class Evaluator {
    final StandardEvaluationContext shared = new StandardEvaluationContext();
    private final SpelExpression expression = new SpelExpressionParser().parseRaw(text);
    private final @Nullable ClassLoader application;
    private volatile @Nullable CompiledExpression compiled;

    /** Races lose counts, and at zero the writes stop. */
    private int warmUp = WARM_UP;

    Evaluator(@Nullable ClassLoader application) {
      this.application = application;
      shared.setTypeLocator(new StandardTypeLocator(loader));
    }

    boolean test(Scope scope) {
      Object value = evaluate(scope);
      return value instanceof Boolean result
          ? result
          : Boolean.TRUE.equals(
              ExpressionUtils.convertTypedValue(scope, new TypedValue(value), Boolean.class));
    }

    private @Nullable Object evaluate(Scope scope) {
      CompiledExpression code = compiled;
      if (code != null) {
        try {
          return code.getValue(scope.root, scope);
        } catch (RuntimeException | LinkageError surprised) {
          compiled = null; // It met a type or a null that it was not compiled for.
        }
      }
      Object value = expression.getValue(scope);
      // Tried a few times, since a branch is compilable only once it has been taken.
      int remaining = warmUp;
      if (remaining > -10 * WARM_UP) {
        warmUp = remaining - 1;
        if (remaining <= 0 && remaining % WARM_UP == 0 && stackHasRoom.getAsBoolean()) {
          compile();
        }
      }
      return value;
    }

    private void compile() {
      // The compiler sets up its logging from this loader, which must be the one that has Spring.
      Thread thread = Thread.currentThread();
      ClassLoader outer = thread.getContextClassLoader();
      try {
        thread.setContextClassLoader(SpelExpression.class.getClassLoader());
        if (expression.getAST() instanceof SpelNodeImpl ast
            && ast.isCompilable()
            && isMonomorphic(ast)) {
          warmUp = Integer.MIN_VALUE;
          compiled = SpelCompiler.getCompiler(new Both(application)).compile(ast);
        }
      } catch (RuntimeException | LinkageError unsupported) {
        warmUp = Integer.MIN_VALUE;
      } finally {
        thread.setContextClassLoader(outer);
      }
    }
  }

  private static boolean isMonomorphic(SpelNode node) {
    boolean picksByType = node instanceof Operator || node instanceof MethodReference;
    for (int i = 0; i < node.getChildCount(); i++) {
      SpelNodeImpl child = (SpelNodeImpl) node.getChild(i);
      boolean vague =
          VAGUE.contains(String.valueOf(child.getExitDescriptor()))
              && !child.toStringAST().equals("null");
      if ((picksByType && vague) || !isMonomorphic(child)) {
        return false;
      }
    }
    return true;
  }

  /** Compiled code needs Spring's classes and the application's. */
  private static final class Both extends ClassLoader {
    private final @Nullable ClassLoader application;

    Both(@Nullable ClassLoader application) {
      super(SpelCondition.class.getClassLoader());
      this.application = application;
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
      return Class.forName(name, false, application);
    }
  }

  /** What an expression knows as {@code #root}. */
  public static final class Root {
    private final Object event;
    private final Object argument;
    private final boolean hasParameter;

    Root(Object event, Object argument, boolean hasParameter) {
      this.event = event;
      this.argument = argument;
      this.hasParameter = hasParameter;
    }

    /** The event; for a payload, its envelope. */
    public Object getEvent() {
      return event;
    }

    /** The listener method's arguments. */
    public Object[] getArgs() {
      return hasParameter ? new Object[] {argument} : new Object[0];
    }
  }

  /** One evaluation's variables. All that is costly to set up comes from the shared context. */
  private final class Scope implements EvaluationContext {
    private final EvaluationContext shared;
    private final BeanResolver beans;
    private final Root root;
    private @Nullable Map<String, @Nullable Object> assigned;

    Scope(EvaluationContext shared, BeanResolver beans, Root root) {
      this.shared = shared;
      this.beans = beans;
      this.root = root;
    }

    @Override
    public @Nullable Object lookupVariable(String name) {
      if (assigned != null && assigned.containsKey(name)) {
        return assigned.get(name);
      }
      if (name.equals("event")) {
        return eventMeansEnvelope ? root.event : root.argument;
      }
      boolean parameter =
          parameterNames.isEmpty()
              || parameterNames.contains(name)
              || name.equals("a0")
              || name.equals("p0");
      return hasParameter && parameter ? root.argument : null;
    }

    @Override
    public void setVariable(String name, @Nullable Object value) {
      if (assigned == null) {
        assigned = new HashMap<>();
      }
      assigned.put(name, value);
    }

    @Override
    public TypedValue getRootObject() {
      return new TypedValue(root);
    }

    @Override
    public BeanResolver getBeanResolver() {
      return beans;
    }

    @Override
    public List<PropertyAccessor> getPropertyAccessors() {
      return shared.getPropertyAccessors();
    }

    @Override
    public List<ConstructorResolver> getConstructorResolvers() {
      return shared.getConstructorResolvers();
    }

    @Override
    public List<MethodResolver> getMethodResolvers() {
      return shared.getMethodResolvers();
    }

    @Override
    public TypeLocator getTypeLocator() {
      return shared.getTypeLocator();
    }

    @Override
    public TypeConverter getTypeConverter() {
      return shared.getTypeConverter();
    }

    @Override
    public TypeComparator getTypeComparator() {
      return shared.getTypeComparator();
    }

    @Override
    public OperatorOverloader getOperatorOverloader() {
      return shared.getOperatorOverloader();
    }
  }
}
