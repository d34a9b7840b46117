package dev.eventweaver.agent.dispatch.carry;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.eventweaver.agent.support.jvm.LibraryAccess;
import dev.eventweaver.agent.support.jvm.Unchecked;
import dev.eventweaver.agent.support.log.Log;
import dev.eventweaver.agent.support.log.Text;
import java.lang.reflect.InvocationTargetException;
import java.security.Principal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Spring Security's user in a row: a name and authorities, and never credentials. */
final class StoredUser {
  static final String PREFIX = "user.";

  private static final String NAME = PREFIX + "name";
  private static final String AUTHORITY = PREFIX + "authority.";

  /** The name of the principal's class, which is only ever compared. */
  private static final String PRINCIPAL = PREFIX + "principal";

  private static final String ANONYMOUS = PREFIX + "anonymous";
  private static final String SECURITY = "org.springframework.security.";
  private static final String DETAILS = SECURITY + "core.userdetails.UserDetails";
  private static final String PLAIN_USER = SECURITY + "core.userdetails.User";
  private static final String ANONYMOUS_TOKEN =
      SECURITY + "authentication.AnonymousAuthenticationToken";
  private static final String OAUTH_TOKEN = SECURITY + "oauth2.core.OAuth2Token";

  private final LibraryAccess access = new LibraryAccess();
  private final ClassLoader loader;

  StoredUser(ClassLoader loader) {
    this.loader = loader;
  }

  static boolean isIn(StoredContext row) {
    return row.has(NAME);
  }

  void store(Object authentication, StoredContext row) throws ReflectiveOperationException {
    if (isIn(row)) {
      return;
    }
    Object principal = access.call(authentication, "getPrincipal");
    Object credentials = access.call(authentication, "getCredentials");
    String name = nameOf(authentication, principal);
    for (Object each : Arrays.asList(credentials, principal)) {
      row.addSecret(
          each != null && access.is(each, OAUTH_TOKEN)
              ? access.call(each, "getTokenValue")
              : each != null && access.is(each, DETAILS) ? access.call(each, "getPassword") : null);
    }
    // A name that is also the credentials is an API key.
    boolean isKey = name != null && name.equals(credentials);
    row.addSecret(credentials);
    if (!access.get(authentication, "isAuthenticated").equals(true)) {
      return;
    }
    if (name == null || (isKey && row.secrets().contains(name))) {
      name = "";
      Log.warnOnce(
          "The current user, a "
              + (principal == null ? authentication : principal).getClass().getName()
              + ", has no name that is safe to store. A listener under outbox= or durable= gets its authorities alone; let the principal implement UserDetails or Principal.");
    }
    row.put(NAME, name);
    row.put(PRINCIPAL, principal == null ? "" : principal.getClass().getName());
    if (access.is(authentication, ANONYMOUS_TOKEN)) {
      row.put(ANONYMOUS, "true");
    }
    int index = 0;
    for (Object authority : (Collection<?>) access.get(authentication, "getAuthorities")) {
      if (access.call(authority, "getAuthority") instanceof String text) {
        row.put(AUTHORITY + index++, text);
      }
    }
  }

  /**
   * For any other principal Spring's own name is its {@code toString}, which may show its password.
   */
  private @Nullable String nameOf(Object authentication, @Nullable Object principal)
      throws ReflectiveOperationException {
    boolean named =
        principal instanceof String
            || principal instanceof Number
            || principal instanceof UUID
            || principal instanceof Principal
            || access.is(principal, DETAILS)
            || access.is(principal, SECURITY + "core.AuthenticatedPrincipal")
            || !authentication
                .getClass()
                .getMethod("getName")
                .getDeclaringClass()
                .getName()
                .equals(SECURITY + "authentication.AbstractAuthenticationToken");
    return named ? (String) access.call(authentication, "getName") : null;
  }

  /**
   * @param context the Spring context whose {@code UserDetailsService} knows the application's
   *     principals
   */
  Object restore(StoredContext row, @Nullable Object context) throws ReflectiveOperationException {
    String name = requireNonNullElse(row.text(NAME), "");
    String type = requireNonNullElse(row.text(PRINCIPAL), "");
    List<Object> authorities = new ArrayList<>();
    for (String authority : row.all(AUTHORITY).values()) {
      authorities.add(
          type("core.authority.SimpleGrantedAuthority")
              .getConstructor(String.class)
              .newInstance(authority));
    }
    if (row.has(ANONYMOUS)) {
      return loader
          .loadClass(ANONYMOUS_TOKEN)
          .getConstructor(String.class, Object.class, Collection.class)
          .newInstance("eventweaver", name, authorities);
    }
    Object principal =
        name.isEmpty() || type.startsWith("java.")
            ? name
            : type.equals(PLAIN_USER) ? null : lookUp(name, type, context);
    if (principal == null) {
      principal =
          loader
              .loadClass(PLAIN_USER)
              .getConstructor(String.class, String.class, Collection.class)
              .newInstance(name, "", authorities);
    }
    return type("authentication.UsernamePasswordAuthenticationToken")
        .getConstructor(Object.class, Object.class, Collection.class)
        .newInstance(principal, null, authorities);
  }

  private @Nullable Object lookUp(String name, String type, @Nullable Object context)
      throws ReflectiveOperationException {
    Map<?, ?> services =
        context == null
            ? Map.of()
            : (Map<?, ?>)
                requireNonNull(
                    access.call(
                        context, "getBeansOfType", type("core.userdetails.UserDetailsService")));
    String why = "the application does not have exactly one UserDetailsService";
    if (services.size() == 1 && !type.startsWith(SECURITY)) {
      try {
        return access.call(services.values().iterator().next(), "loadUserByUsername", name);
      } catch (InvocationTargetException e) {
        if (!access.is(e.getTargetException(), SECURITY + "core.AuthenticationException")) {
          throw Unchecked.rethrow(e.getTargetException());
        }
        why = "its UserDetailsService no longer knows the user";
      }
    } else if (services.size() == 1) {
      why = "no UserDetailsService makes those";
    }
    Log.warnOnce(
        "A stored delivery gets Spring's plain User in place of a "
            + Text.clip(type, 200)
            + ", with the same name and authorities, because "
            + why
            + ".");
    return null;
  }

  private Class<?> type(String name) throws ClassNotFoundException {
    return loader.loadClass(SECURITY + name);
  }
}
