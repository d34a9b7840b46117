package dev.eventweaver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.SubmissionPublisher;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

@SuppressWarnings("unused") // Core calls the listener methods.
class ReactiveTest extends GlobalTest {
  private void answerWith(Supplier<Object> result) {
    Events.register(
        new Object() {
          @EventListener(id = "answer")
          Object on(String question) {
            return result.get();
          }

          @EventListener
          void on(Integer number) {
            heard.add("" + 12 / number);
          }
        });
  }

  @Test
  void theFutureWaitsForTheLastValueAndHasEveryFailure() {
    Queue<Runnable> tasks = new ArrayDeque<>();
    var numbers = new SubmissionPublisher<Integer>(tasks::add, 4);
    answerWith(() -> numbers);
    CompletableFuture<Void> future = Events.publishEventAsync("?");
    List.of(1, 0, 2).forEach(numbers::submit);
    drain(tasks);
    assertThat(heard).containsExactly("12", "6");
    assertThat(future).isNotDone();
    numbers.closeExceptionally(new IllegalStateException());
    drain(tasks);
    assertThatThrownBy(future::join)
        .cause()
        .isInstanceOfSatisfying(
            ListenerFailuresException.class,
            all ->
                assertThat(all.getFailures())
                    .hasExactlyElementsOfTypes(
                        ArithmeticException.class, IllegalStateException.class));
  }

  @Test
  void aLongStreamFromAnotherThreadArrivesWholeAndInOrder() {
    answerWith(() -> Flux.range(1, 200_000).publishOn(Schedulers.single()));
    Events.publishEventAsync("?").join();
    assertThat(heard)
        .isEqualTo(IntStream.rangeClosed(1, 200_000).mapToObj(n -> "" + 12 / n).toList());
  }

  @Test
  void aFailureWithNoFutureToGoToIsLogged() {
    answerWith(() -> Mono.error(new IllegalStateException("down")));
    Events.publishEvent("?");
    assertThat(logged).singleElement().matches(entry -> entry.getMessage().contains("answer"));
  }

  @Test
  void aCycleThatBranchesOnOneThreadEndsAndIsNamed() {
    answerWith(() -> Flux.just("again", "and again"));
    assertThatThrownBy(() -> Events.publishEvent("?"))
        .isInstanceOf(StackOverflowError.class)
        .hasMessageContaining("answer -> answer");
  }

  @Test
  void aCycleAcrossThreadsEndsAndIsNamed() {
    Queue<Runnable> tasks = new ArrayDeque<>();
    answerWith(() -> Mono.just("again").publishOn(Schedulers.fromExecutor(tasks::add)));
    Events.publishEvent("?");
    drain(tasks);
    assertThat(logged)
        .singleElement()
        .matches(entry -> entry.getThrown().getMessage().contains("answer -> answer"));
  }

  @Test
  void aRunEndsWithItsResult() {
    CompletableFuture<Integer> result = new CompletableFuture<>();
    answerWith(() -> result);
    Transcript transcript = new Transcript(delivery -> delivery.runHere());
    PORT.intercept(transcript);
    Events.publishEvent("?");
    result.completeExceptionally(new IllegalStateException("late"));
    assertThat(transcript.calls).endsWith("run answer", "dispatched", "end", "failed late");
  }

  @Test
  void aDirectDeliveryWaitsForTheResultAndThrowsItsFailure() {
    answerWith(() -> Mono.error(new IllegalStateException("late")).publishOn(Schedulers.single()));
    var answer = PORT.subscriptions().stream().filter(each -> each.name().equals("answer"));
    assertThatThrownBy(() -> answer.forEach(each -> each.deliver("?"))).hasMessage("late");
  }
}
