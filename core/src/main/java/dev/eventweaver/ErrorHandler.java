package dev.eventweaver;

/** Takes listeners' failures in place of the publisher. */
@FunctionalInterface
public interface ErrorHandler {
  /** The remaining listeners run unless this throws. */
  void handleError(Throwable failure);
}
