package dev.eventweaver.agent.support.option;

import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One reading of a file of {@code key=value} lines, however an editor saved it. */
public final class ConfigFile {
  static final int MAX_BYTES = 1 << 20;

  /** Stands in for bytes that are not text in the file's encoding. */
  private static final char UNREADABLE = 0xfffd;

  private final String name;
  private final Path path;
  private String text = "";

  /** Why there is no text, if the file was not read. */
  private @Nullable String failure;

  /** Those of the file that the path led to, through any links. */
  private @Nullable BasicFileAttributes attributes;

  private ConfigFile(String name) {
    this.name = name;
    path = Path.of(name).toAbsolutePath();
  }

  static ConfigFile read(String name) {
    ConfigFile file = new ConfigFile(name);
    try (InputStream in = Files.newInputStream(file.path)) {
      file.attributes = Files.readAttributes(file.path, BasicFileAttributes.class);
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        file.fail("it is over 1 MB");
      } else {
        file.text = new String(bytes, Text.charsetOf(bytes)).replace("\ufeff", "");
      }
    } catch (NoSuchFileException e) {
      file.fail("it does not exist");
    } catch (AccessDeniedException e) {
      file.fail("this user may not read it");
    } catch (IOException e) {
      file.fail(String.valueOf(e.getMessage()));
    }
    return file;
  }

  private void fail(String cause) {
    failure =
        "Cannot read the config file " + path + ": " + cause + ". Check the path after config=.";
  }

  /** The file as it is now. */
  public ConfigFile reread() {
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      // A pipe would block, or seem to have been emptied.
      ConfigFile special = new ConfigFile(name);
      special.fail("only a regular file can be read again");
      return special;
    }
    return read(name);
  }

  public Path path() {
    return path;
  }

  public boolean saysTheSameAs(ConfigFile other) {
    return text.equals(other.text) && Objects.equals(failure, other.failure);
  }

  /** Whether nobody has written to it or replaced it between the two readings. */
  public boolean isUntouchedSince(ConfigFile earlier) {
    BasicFileAttributes before = earlier.attributes;
    return saysTheSameAs(earlier)
        && (attributes == null
            || before == null
            || (Objects.equals(attributes.fileKey(), before.fileKey())
                && attributes.lastModifiedTime().equals(before.lastModifiedTime())));
  }

  /** Whether this is the file of the earlier reading, and not another that took its name. */
  public boolean isSameFileAs(ConfigFile earlier) {
    return attributes != null
        && earlier.attributes != null
        && Objects.equals(attributes.fileKey(), earlier.attributes.fileKey());
  }

  public boolean endsWithinALine() {
    return !text.isEmpty() && !text.endsWith("\n") && !text.endsWith("\r");
  }

  void parse(OptionReader into) {
    if (failure != null) {
      into.complain(failure);
    }
    int number = 0;
    for (String line : text.lines().toList()) {
      readLine(line, name + ", line " + ++number + ",", into);
    }
  }

  private static void readLine(String line, String where, OptionReader into) {
    if (line.length() > OptionReader.MAX_LINE) {
      into.complain(
          "In "
              + where
              + " the line is over "
              + OptionReader.MAX_LINE
              + " characters and is ignored. Shorten it.");
      return;
    }
    String pair = OptionReader.trim(withoutComment(OptionReader.trim(line)));
    int equals = pair.indexOf('=');
    if (pair.indexOf(UNREADABLE) >= 0) {
      // Which code page it is cannot be known, and a wrong guess would name the wrong file or
      // class.
      into.complain(
          "In " + where + " the text is not UTF-8 and is ignored. Save the file as UTF-8.");
    } else if (pair.indexOf(0) >= 0) {
      into.complain(
          "In "
              + where
              + " there are zero bytes, and it is ignored. Save the file again as UTF-8.");
    } else if (equals > 0
        && Key.named(OptionReader.trim(pair.substring(0, equals))) == Key.CONFIG) {
      into.complain(
          "In "
              + where
              + " config= is ignored, as one file cannot include another. Repeat config= in the agent's argument.");
    } else {
      into.readPair(pair, where);
    }
  }

  /** A # inside a word is part of a listener's name; after a space it starts a comment. */
  private static String withoutComment(String line) {
    if (line.startsWith("#")) {
      return "";
    }
    int value = line.indexOf('=') + 1;
    while (value < line.length() && Character.isWhitespace(line.charAt(value))) {
      value++;
    }
    for (int i = Math.max(1, Math.max(value, OptionReader.closingQuote(line, value)));
        i < line.length();
        i++) {
      if (line.charAt(i) == '#' && Character.isWhitespace(line.charAt(i - 1))) {
        return line.substring(0, i);
      }
    }
    return line;
  }
}
