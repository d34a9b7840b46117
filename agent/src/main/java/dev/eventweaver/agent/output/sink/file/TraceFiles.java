package dev.eventweaver.agent.output.sink.file;

import static dev.eventweaver.agent.output.sink.file.Folders.lock;
import static dev.eventweaver.agent.output.sink.file.Folders.tagged;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Threads;
import dev.eventweaver.agent.support.log.Log;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The files of one trace: {@code NAME.jsonl}, and its earlier parts {@code NAME.1.jsonl} and so on.
 * The current file is locked, which tells another JVM that it is no earlier run's.
 *
 * <p>With {@code JAVA_TOOL_OPTIONS}, each health check traces to the application's file. So a trace
 * that stays blank neither takes an earlier one's place for good, nor leaves a file beside it.
 */
public final class TraceFiles {
  private static final int ENDING = ".jsonl".length();

  /** A header and an end. */
  private static final int BLANK_LINES = 2;

  private final Path path;
  private boolean regular;
  private @Nullable FileChannel channel;
  private @Nullable Thread deleter;
  private long size;
  private int part = 1;

  /** Counted only until the trace is known not to be blank. */
  private int lines;

  /** Whether another process has the name that was wanted. */
  private boolean displaced;

  /** Where the earlier trace of this name went, if it had a current file. */
  private @Nullable Path earlier;

  private TraceFiles(Path path) {
    this.path = path;
  }

  /** Whether a finished trace file has no listener, event or other record. */
  public static boolean isBlank(Path file) throws IOException {
    try (Stream<String> all = Files.lines(file, ISO_8859_1)) {
      return all.limit(BLANK_LINES + 1).count() <= BLANK_LINES && partTags(file).isEmpty();
    }
  }

  /** Takes the name, or one beside it if another JVM writes there. Overwrites nothing. */
  static TraceFiles claim(Path wanted) throws IOException {
    if (Files.isDirectory(wanted)) {
      throw new FileSystemException(wanted.toString(), null, "Is a directory");
    }
    if (Files.exists(wanted) && !Files.isRegularFile(wanted)) {
      // A pipe or a device. Opening it may block, so that is left to the first write.
      return new TraceFiles(wanted);
    }
    Folders.createFor(wanted);
    TraceFiles files = new TraceFiles(wanted);
    for (int attempt = 1; !files.take(); attempt++) {
      files = new TraceFiles(Folders.beside(wanted, attempt));
      files.displaced = true;
    }
    if (files.displaced) {
      Log.warn(
          "Another process is writing " + wanted + ", so this one traces to " + files.path + ".");
    }
    return files;
  }

  /** Opens an empty, locked file at the path; false if another process has it. */
  private boolean take() throws IOException {
    while (channel == null) {
      FileChannel opened = FileChannel.open(path, CREATE, WRITE);
      try {
        // The sizes differ if another JVM moved this file aside after it was opened here.
        if (!lock(opened) || opened.size() != path.toFile().length()) {
          return false;
        }
        boolean used = opened.size() > 0;
        moveAside(used);
        channel = used ? null : opened;
      } finally {
        if (channel == null) {
          opened.close();
        }
      }
    }
    regular = true;
    return true;
  }

  /** Renames an earlier run's files after the time of their last change, keeping them a set. */
  private void moveAside(boolean withCurrent) throws IOException {
    List<String> tags = partTags(path);
    if (withCurrent) {
      tags.add("");
    }
    if (tags.isEmpty()) {
      return;
    }
    String time =
        DateTimeFormatter.ofPattern("-yyyyMMdd-HHmmss")
            .withZone(ZoneOffset.UTC)
            .format(Files.getLastModifiedTime(path).toInstant());
    Path aside = tagged(path, time);
    for (int n = 2; Files.exists(aside) || !partTags(aside).isEmpty(); n++) {
      aside = tagged(path, time + "-" + n);
    }
    for (String tag : tags) {
      Files.move(tagged(path, tag), tagged(aside, tag));
    }
    earlier = withCurrent ? aside : null;
    Log.info(
        "Moved the earlier trace "
            + path
            + " to "
            + tagged(aside, tags.get(tags.size() - 1))
            + ".");
  }

  /** {@code .1}, {@code .2} and so on, for the parts that exist. */
  private static List<String> partTags(Path path) throws IOException {
    String name = name(path);
    int stem = name.length() - ENDING;
    Pattern part =
        Pattern.compile(
            Pattern.quote(name.substring(0, stem))
                + "\\.\\d+"
                + Pattern.quote(name.substring(stem)));
    List<String> tags = new ArrayList<>();
    try (DirectoryStream<Path> siblings = Files.newDirectoryStream(Folders.of(path))) {
      for (Path sibling : siblings) {
        String other = name(sibling);
        if (part.matcher(other).matches()) {
          tags.add(other.substring(stem, other.length() - ENDING));
        }
      }
    }
    return tags;
  }

  private static String name(Path path) {
    return requireNonNull(path.getFileName()).toString();
  }

  Path path() {
    return path;
  }

  boolean canRotate() {
    return regular;
  }

  int part() {
    return part;
  }

  /** The bytes in the current file. */
  long size() {
    return size;
  }

  /** Appends whole lines. If they do not fit, the file is left without any of them. */
  void write(ByteBuffer lines) throws IOException {
    countLines(lines);
    if (channel == null) {
      channel = FileChannel.open(path, WRITE, APPEND);
    }
    int length = lines.remaining();
    try {
      while (lines.hasRemaining()) {
        channel.write(lines);
      }
    } catch (IOException e) {
      if (regular && channel.isOpen()) {
        channel.truncate(size);
      }
      throw e;
    }
    size += length;
  }

  private void countLines(ByteBuffer bytes) {
    for (int i = bytes.position(); i < bytes.limit() && lines <= BLANK_LINES; i++) {
      lines += bytes.get(i) == '\n' ? 1 : 0;
    }
  }

  /** Begins the next part, and deletes the oldest so that this many files remain. */
  void rotate(int files) throws IOException {
    FileChannel finished = requireNonNull(channel);
    // The name is never free or unlocked, or a JVM that starts just now would take it.
    Path next = path.resolveSibling("." + name(path) + ".next");
    Files.deleteIfExists(next);
    channel = FileChannel.open(next, CREATE_NEW, WRITE);
    try (finished) {
      lock(channel);
      // If somebody has deleted the file, the trace goes on in a new one.
      if (Files.exists(path)) {
        keepAs(tagged(path, "." + part));
      }
      Files.move(next, path, ATOMIC_MOVE);
    }
    size = 0;
    part++;
    if (part > files) {
      Path oldest = tagged(path, "." + (part - files));
      awaitDeletion();
      // Deleting a large file takes longer than the writer's queue lasts.
      deleter = Threads.daemon("trace-delete", () -> delete(oldest));
      deleter.start();
    }
  }

  private void keepAs(Path finishedPart) throws IOException {
    try {
      Files.createLink(finishedPart, path);
    } catch (IOException | UnsupportedOperationException noHardLinks) {
      Files.move(path, finishedPart);
    }
  }

  private static void delete(Path part) {
    try {
      Files.deleteIfExists(part);
    } catch (IOException e) {
      if (Log.first("deleting an old part of the trace")) {
        Log.warn(
            "Cannot delete "
                + Folders.explain(e)
                + ". Delete old parts yourself, or they will pile up.");
      }
    }
  }

  private void awaitDeletion() {
    if (deleter != null) {
      Threads.join(deleter, Long.MAX_VALUE);
    }
  }

  void close() throws IOException {
    awaitDeletion();
    try (FileChannel open = channel) {
      if (regular && lines <= BLANK_LINES) {
        withdraw();
      }
    }
  }

  /** Runs under the lock. */
  private void withdraw() throws IOException {
    if (earlier != null && Files.exists(earlier)) {
      for (String tag : partTags(earlier)) {
        Files.move(tagged(earlier, tag), tagged(path, tag));
      }
      Files.move(earlier, path, ATOMIC_MOVE);
      Log.info(
          "This JVM had no listeners or events, so the earlier trace is back in " + path + ".");
    } else if (displaced) {
      Files.deleteIfExists(path);
    }
  }
}
