package dev.eventweaver.agent.source.spring.points;

/** Join points that work only together. If one does not match, the whole part is left alone. */
public enum PointGroup {
  CONTEXTS("queues are not drained before beans are destroyed"),
  BEANS("no listener is adopted, and beans written against core are registered as constructed"),
  DISPATCH("its events are neither traced nor moved"),
  TRANSACTIONS("transactional listeners are missing from traces"),
  COMMITS("no listener is deferred in a transaction"),
  FLUSHES("deliveries of one key may leave the order of their commits"),
  JTA(FLUSHES.loss),
  ASYNC("@Async listeners are traced only up to their executor, and no rule takes them from it"),
  RESULTS("a listener that returns a future is traced only until it returns"),
  MODULITH("Spring Modulith's deliveries may be neither traced nor moved"),
  RESUBMISSIONS("what Spring Modulith resubmits is missing from traces");

  /** What users go without. */
  final String loss;

  PointGroup(String loss) {
    this.loss = loss;
  }

  /** Whether its points are needed only while deliveries are moved. */
  boolean followsCommits() {
    return this == COMMITS || this == FLUSHES || this == JTA;
  }
}
