package dev.eventweaver.agent.support.option;

import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads {@code key=value} lines from a file, however an editor saved it. */
final class ConfigFile {
  static final int MAX_BYTES = 1 << 20;

  /** Stands in for bytes that are not text in the file's encoding. */
  private static final char UNREADABLE = 0xfffd;

  private ConfigFile() {}

  static void read(String name, OptionReader into) {
    Path path = Path.of(name);
    byte[] bytes;
    try (InputStream in = Files.newInputStream(path)) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    } catch (IOException e) {
      String cause =
          e instanceof NoSuchFileException
              ? "it does not exist"
              : e instanceof AccessDeniedException ? "this user may not read it" : e.getMessage();
      into.complain(
          "Cannot read the config file "
              + path.toAbsolutePath()
              + ": "
              + cause
              + ". Check the path after config=.");
      return;
    }
    if (bytes.length > MAX_BYTES) {
      into.complain(
          "The config file "
              + name
              + " is over 1 MB and is ignored. Check the path after config=.");
      return;
    }
    int number = 0;
    for (String line :
        new String(bytes, Text.charsetOf(bytes)).replace("\ufeff", "").lines().toList()) {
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
