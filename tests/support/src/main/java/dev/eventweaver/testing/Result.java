package dev.eventweaver.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;

/** How a process ended, and the lines that it wrote. */
public record Result(int exit, List<String> out, List<String> err) {
  /** Fails, showing all output, unless the exit status is 0. */
  public Result succeeded() {
    assertThat(exit).withFailMessage(this::toString).isZero();
    return this;
  }

  /** Fails, showing all output, unless the exit status is 0 and stderr is empty. */
  public Result quiet() {
    assertThat(err).withFailMessage(this::toString).isEmpty();
    return succeeded();
  }

  public String stdout() {
    return String.join("\n", out);
  }

  public String stderr() {
    return String.join("\n", err);
  }

  /** The lines of stderr that contain the text. */
  public List<String> errors(String text) {
    return err.stream().filter(line -> line.contains(text)).toList();
  }

  @Override
  public String toString() {
    return "exit " + exit + "\n--- stdout\n" + stdout() + "\n--- stderr\n" + stderr();
  }
}
