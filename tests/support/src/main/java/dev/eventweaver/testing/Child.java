package dev.eventweaver.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A process that a test started. Closing it kills it if it is still there. */
public final class Child implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Process process;
  private final Lines out;
  private final Lines err;

  private Child(Process process) {
    this.process = process;
    out = new Lines(process.getInputStream());
    err = new Lines(process.getErrorStream());
  }

  public static Child start(ProcessBuilder builder) {
    try {
      return new Child(builder.start());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String pid() {
    return Long.toString(process.pid());
  }

  /** Waits for the next line of stdout that contains the text, and returns it. */
  public String await(String text) {
    return await(out, text);
  }

  private String await(Lines lines, String text) {
    String line = lines.next(text);
    if (line == null) {
      close();
      throw new AssertionError(
          "No line with \"" + text + "\" came.\n" + new Result(-1, out.all(), err.all()));
    }
    return line;
  }

  /** The same for stderr. */
  public String awaitError(String text) {
    return await(err, text);
  }

  /** Writes a line to stdin. */
  public void send(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends a signal by its name, such as STOP. */
  public void signal(String name) {
    start(new ProcessBuilder("sh", "-c", "kill -" + name + " " + pid())).finish().succeeded();
  }

  /** Sends SIGTERM, and waits for the end. */
  public Result terminate() {
    // Process.destroy would also close the streams.
    process.toHandle().destroy();
    return awaitEnd();
  }

  /** Closes stdin, and waits for the end. */
  public Result finish() {
    try {
      process.getOutputStream().close();
    } catch (IOException alreadyGone) {
      // Its exit status tells the rest.
    }
    return awaitEnd();
  }

  private Result awaitEnd() {
    try {
      if (!process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
        close();
        throw new AssertionError(
            "The process did not end.\n" + new Result(-1, out.all(), err.all()));
      }
      out.reader.join(PATIENCE.toMillis());
      err.reader.join(PATIENCE.toMillis());
      return new Result(process.exitValue(), out.all(), err.all());
    } catch (InterruptedException e) {
      close();
      throw new AssertionError(e);
    }
  }

  /** Sends SIGKILL. */
  @Override
  public void close() {
    process.toHandle().destroyForcibly();
    process.onExit().join();
  }

  private static final class Lines {
    final Thread reader;
    private final List<String> lines = new ArrayList<>();
    private int consumed;
    private boolean ended;

    Lines(InputStream stream) {
      reader = new Thread(() -> read(stream));
      reader.setDaemon(true);
      reader.start();
    }

    private void read(InputStream stream) {
      try (BufferedReader in = new BufferedReader(new InputStreamReader(stream, UTF_8))) {
        for (String line = in.readLine(); line != null; line = in.readLine()) {
          synchronized (this) {
            lines.add(line);
            notifyAll();
          }
        }
      } catch (IOException closed) {
        // The process is gone.
      }
      synchronized (this) {
        ended = true;
        notifyAll();
      }
    }

    synchronized String next(String text) {
      long deadline = System.nanoTime() + PATIENCE.toNanos();
      while (true) {
        while (consumed < lines.size()) {
          String line = lines.get(consumed++);
          if (line.contains(text)) {
            return line;
          }
        }
        if (ended || System.nanoTime() - deadline >= 0) {
          return null;
        }
        try {
          TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        } catch (InterruptedException e) {
          return null;
        }
      }
    }

    synchronized List<String> all() {
      return List.copyOf(lines);
    }
  }
}
