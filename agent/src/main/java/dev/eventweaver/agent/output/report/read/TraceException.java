package dev.eventweaver.agent.output.report.read;

import dev.eventweaver.agent.support.log.Text;
import java.io.IOException;

/** A trace that cannot be reported on. The message is one printable line, with the remedy. */
public final class TraceException extends IOException {
  public TraceException(String message) {
    super(Text.plain(message));
  }
}
