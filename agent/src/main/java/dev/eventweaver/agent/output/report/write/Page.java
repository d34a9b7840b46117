package dev.eventweaver.agent.output.report.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.eventweaver.agent.output.report.flow.Flow;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The page: {@code report/page.html} with its styles and scripts inlined, and the flow as data. Its
 * policy allows only those, by their hashes, so nothing in a trace can run or make a request.
 */
public final class Page {
  private static final Pattern STYLES =
      Pattern.compile("(?: *<link rel=\"stylesheet\" href=\"[^\"]+\">\n)+");
  private static final Pattern SCRIPTS =
      Pattern.compile("(?: *<script src=\"[^\"]+\"></script>\n)+");
  private static final Pattern FILE = Pattern.compile("(?:href|src)=\"([^\"]+)\"");

  private Page() {}

  public static void write(Flow flow, Writer out) throws IOException {
    String page = resource("page.html");
    page = inline(page, STYLES, "style");
    page = inline(page, SCRIPTS, "script");
    String[] aroundData = page.split("\\{data}", 2);
    out.write(aroundData[0]);
    try (JsonGenerator data = SafeEscapes.generator(out)) {
      new FlowJson(data, Text::plain).document(flow);
    }
    out.write(aroundData[1]);
  }

  /** Replaces a run of references by one element, and names its hash in the policy. */
  private static String inline(String page, Pattern references, String tag) throws IOException {
    String run = references.matcher(page).results().findFirst().orElseThrow().group();
    StringBuilder source = new StringBuilder();
    for (Matcher file = FILE.matcher(run); file.find(); ) {
      source.append(resource(file.group(1))).append('\n');
    }
    return page.replace("{" + tag + "-hash}", hash(source.toString()))
        .replace(run, "<" + tag + ">" + source + "</" + tag + ">\n");
  }

  private static String hash(String source) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(source.getBytes(UTF_8));
      return "sha256-" + Base64.getEncoder().encodeToString(digest);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256", e);
    }
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = Page.class.getClassLoader().getResourceAsStream("report/" + name)) {
      return new String(Objects.requireNonNull(in, name).readAllBytes(), UTF_8);
    }
  }
}
