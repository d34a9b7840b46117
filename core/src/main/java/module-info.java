/** Spring's event model and a global multicaster, with no required dependency. */
@SuppressWarnings("module") // JUnit is only one of the ways to run tests, and may be absent.
module dev.eventweaver {
  requires static org.jspecify;
  requires static org.junit.jupiter.api;
  requires static spring.core;
  requires static spring.expression;

  exports dev.eventweaver;
  exports dev.eventweaver.spi;

  // JUnit constructs the extension behind @RecordApplicationEvents.
  opens dev.eventweaver.recording to
      org.junit.platform.commons;

  uses dev.eventweaver.EventListenerFactory;
}
