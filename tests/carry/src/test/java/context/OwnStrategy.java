package context;

import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.core.context.SecurityContextImpl;

/** An application's own strategy, with a thread local for each instance. */
@SuppressWarnings("ThreadLocalUsage")
public final class OwnStrategy implements SecurityContextHolderStrategy {
  private final ThreadLocal<SecurityContext> contexts =
      new InheritableThreadLocal<>() {
        @Override
        protected SecurityContext initialValue() {
          return createEmptyContext();
        }
      };

  @Override
  public void clearContext() {
    contexts.remove();
  }

  @Override
  public SecurityContext getContext() {
    return contexts.get();
  }

  @Override
  public void setContext(SecurityContext context) {
    contexts.set(context);
  }

  @Override
  public SecurityContext createEmptyContext() {
    return new SecurityContextImpl();
  }
}
