package shop;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Objects;
import org.springframework.stereotype.Component;

/** Binds the {@code X-Tenant} of a request to the thread that serves it. */
@Component
class Tenant extends HttpFilter {
  private static final ThreadLocal<String> CURRENT = new ThreadLocal<>();

  static String current() {
    return Objects.requireNonNull(CURRENT.get(), "This thread has no tenant");
  }

  @Override
  protected void doFilter(
      HttpServletRequest request, HttpServletResponse response, FilterChain rest)
      throws IOException, ServletException {
    CURRENT.set(Objects.requireNonNullElse(request.getHeader("X-Tenant"), "walk-in"));
    try {
      rest.doFilter(request, response);
    } finally {
      CURRENT.remove();
    }
  }
}
