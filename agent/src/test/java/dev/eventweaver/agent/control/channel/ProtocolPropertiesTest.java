package dev.eventweaver.agent.control.channel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.eventweaver.agent.support.option.Options;
import dev.eventweaver.agent.support.option.Setting;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Seeded properties of what is read from the channel. */
class ProtocolPropertiesTest {
  private static final String SYNTAX = "{}[]\":,\\-.eE019 \n\0\177tfn";

  private final Random random = new Random(5);
  @TempDir Path directory;

  @Test
  void anyTextSurvivesAsOneLineOfPrintableAscii() {
    for (int i = 0; i < 2_000; i++) {
      String text = text();
      long number = random.nextLong();
      Message inner = message(3);
      String line =
          new Message().with("text", text).with("number", number).with("inner", inner).toString();
      Message read = Message.parse(line);
      assertThat(line).matches("[ -~]*");
      assertThat(read.text("text")).isEqualTo(text);
      assertThat(read.number("number")).isEqualTo(number);
      assertThat(read.message("inner")).hasToString(inner.toString());
    }
  }

  @Test
  void aDamagedMessageIsReadOrRefusedAndNothingElse() {
    int refused = 0;
    for (int i = 0; i < 5_000; i++) {
      StringBuilder line = new StringBuilder(message(2).toString());
      for (int edits = 1 + random.nextInt(3); edits > 0 && line.length() > 0; edits--) {
        int at = random.nextInt(line.length());
        line.replace(
            at, at + random.nextInt(3), random.nextBoolean() ? "" : String.valueOf(character()));
      }
      Throwable thrown = catchThrowable(() -> Message.parse(line.toString()).texts("a"));
      if (thrown != null) {
        assertThat(thrown).as(line.toString()).isInstanceOf(CommandFailure.class);
        refused++;
      }
    }
    assertThat(refused).isBetween(1_000, 4_900);
  }

  @Test
  void noPartOfAMessagePassesForAWholeOne() {
    for (int i = 0; i < 20; i++) {
      String line = message(2).toString();
      for (int end = 0; end < line.length(); end++) {
        String part = line.substring(0, end);
        assertThatThrownBy(() -> Message.parse(part)).isInstanceOf(CommandFailure.class);
      }
    }
  }

  @Test
  void extremesAreRefused() {
    for (String value :
        List.of(
            "[".repeat(1_000_000),
            "{\"a\":".repeat(100_000),
            "9".repeat(1_000_000),
            "9".repeat(20),
            "1.5",
            "[null]")) {
      assertThatThrownBy(() -> Message.parse("{\"a\":" + value + "}"))
          .isInstanceOf(CommandFailure.class);
    }
  }

  @Test
  void messagesArriveWholeHoweverTheyAreSplit() throws IOException {
    UnixDomainSocketAddress address = UnixDomainSocketAddress.of(directory.resolve("s"));
    try (ServerSocketChannel server =
            ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(address);
        SocketChannel peer = SocketChannel.open(address);
        Connection connection = new Connection(server.accept(), 10_000)) {
      for (int i = 0; i < 100; i++) {
        Message first = message(1);
        Message second = message(1);
        byte[] bytes = (first + "\n" + second + "\r\n").getBytes(UTF_8);
        int split = random.nextInt(first.toString().length() + 1);
        peer.write(ByteBuffer.wrap(bytes, 0, split));
        assertThatThrownBy(() -> connection.receive(Duration.ofMillis(3)))
            .isInstanceOf(SocketTimeoutException.class);
        peer.write(ByteBuffer.wrap(bytes, split, bytes.length - split));
        assertThat(connection.receive(Duration.ofMinutes(1))).hasToString(first.toString());
        assertThat(connection.receive()).hasToString(second.toString());
      }
      peer.write(ByteBuffer.allocate(10_001));
      assertThatThrownBy(connection::receive).hasMessageContaining("over 10000 bytes");
    }
  }

  @Test
  void optionsMeanTheSameAtTheOtherEnd() {
    for (int i = 0; i < 500; i++) {
      Options typed =
          Options.read(
              "drain=%ds,trace-size=%d%s,sample=0.000%d,queue=%d,framework=yes,async=\"a,b=*\",trace=log,trace=%s"
                  .formatted(
                      random.nextInt(1_000),
                      64 + random.nextInt(999_999_000),
                      List.of("kb", "mb", "gb").get(random.nextInt(3)),
                      random.nextInt(1_000),
                      1 + random.nextInt(1_000),
                      directory.resolve("a,b.jsonl")));
      assertThat(typed.problems()).isEmpty();
      assertThat(Options.of(typed.settings().stream().map(Setting::portable).toList()).settings())
          .isEqualTo(typed.settings());
    }
  }

  private Message message(int depth) {
    Message message = new Message();
    for (int fields = random.nextInt(5); fields > 0; fields--) {
      message.with(Character.toString('a' + random.nextInt(5)), value(depth));
    }
    return message;
  }

  private Object value(int depth) {
    return switch (random.nextInt(depth == 0 ? 3 : 5)) {
      case 0 -> text();
      case 1 -> random.nextLong() >> random.nextInt(64);
      case 2 -> random.nextBoolean();
      case 3 -> message(depth - 1);
      default -> Stream.generate(() -> value(depth - 1)).limit(random.nextInt(4)).toList();
    };
  }

  private String text() {
    StringBuilder text = new StringBuilder();
    for (int length = random.nextInt(10); length > 0; length--) {
      text.append(character());
    }
    return text.toString();
  }

  private char character() {
    return random.nextBoolean()
        ? SYNTAX.charAt(random.nextInt(SYNTAX.length()))
        : (char) random.nextInt(1 << 16);
  }
}
