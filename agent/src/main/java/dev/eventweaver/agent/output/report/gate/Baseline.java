package dev.eventweaver.agent.output.report.gate;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The faults that are known already, from a SARIF file that an earlier report wrote. */
public record Baseline(Set<String> fingerprints) {
  /** The name of the tool in a SARIF file. */
  public static final String TOOL = "Eventweaver";

  /** The key among a result's {@code partialFingerprints}. */
  public static final String FINGERPRINT = "eventweaverFault/v1";

  private static final String REMEDY = " Write one with report TRACE... -o FILE.sarif.";

  /** Other tools' runs in the file are passed over. */
  public static Baseline read(Path file) throws IOException {
    List<?> runs =
        items(field(parse(file), "runs")).stream()
            .filter(run -> TOOL.equals(field(field(field(run, "tool"), "driver"), "name")))
            .toList();
    if (runs.isEmpty()) {
      throw refusal(file, "is no SARIF file with a run of " + TOOL + "." + REMEDY);
    }
    Set<String> fingerprints = new HashSet<>();
    for (Object run : runs) {
      for (Object result : items(field(run, "results"))) {
        if (!(field(field(result, "partialFingerprints"), FINGERPRINT)
            instanceof String fingerprint)) {
          throw refusal(
              file, "has a result without its fingerprint, " + FINGERPRINT + "." + REMEDY);
        }
        if (!"absent".equals(field(result, "baselineState"))) {
          fingerprints.add(fingerprint);
        }
      }
    }
    return new Baseline(fingerprints);
  }

  /** People edit the file, to strike out a fault or to say why one stays. */
  private static @Nullable Object parse(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw refusal(
          file, (Files.exists(file) ? "is not a regular file." : "does not exist.") + REMEDY);
    }
    if (!Files.isReadable(file)) {
      throw refusal(file, "may not be read by this user. Run as the file's owner.");
    }
    byte[] bytes = Files.readAllBytes(file);
    // Fingerprints are ASCII, so a legacy code page garbles nothing that counts.
    String text = new String(bytes, Text.charsetOf(bytes)).replace('\ufeff', ' ');
    JsonFactory json =
        JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
            .build();
    try (JsonParser in = json.createParser(text)) {
      Object document = in.nextToken() == null ? null : value(in);
      if (in.nextToken() != null) {
        throw notJson(file, in.currentTokenLocation());
      }
      return document;
    } catch (JsonProcessingException e) {
      throw notJson(file, e.getLocation());
    }
  }

  private static Object value(JsonParser in) throws IOException {
    if (in.isExpectedStartObjectToken()) {
      Map<String, Object> fields = new HashMap<>();
      for (String name; (name = in.nextFieldName()) != null; ) {
        in.nextToken();
        fields.put(name, value(in));
      }
      return fields;
    }
    if (in.isExpectedStartArrayToken()) {
      List<Object> items = new ArrayList<>();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        items.add(value(in));
      }
      return items;
    }
    return in.getText().strip();
  }

  private static @Nullable Object field(@Nullable Object object, String name) {
    return object instanceof Map<?, ?> fields ? fields.get(name) : null;
  }

  private static List<?> items(@Nullable Object array) {
    return array instanceof List<?> items ? items : List.of();
  }

  private static IOException notJson(Path file, @Nullable JsonLocation place) {
    return refusal(
        file,
        "is not valid JSON"
            + (place == null
                ? ""
                : " at line " + place.getLineNr() + ", column " + place.getColumnNr())
            + ". Mend it there, or write it anew with report TRACE... -o FILE.sarif.");
  }

  private static IOException refusal(Path file, String reason) {
    return new IOException(Text.plain("The baseline " + file + " " + reason));
  }
}
