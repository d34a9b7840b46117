package bench;

import bench.Measurement.Sample;
import bench.jmh.Gate;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.Options;

/** A microbenchmark's JVM, which warms up and then waits at a {@link Gate} before each turn. */
final class Fork implements Contestant {
  static {
    // JMH's lock is against forks that run at once. These only wait at once.
    System.setProperty("jmh.ignoreLock", "true");
  }

  private final ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  private final FutureTask<RunResult> run;
  private @Nullable Socket gate;
  private boolean waiting;

  Fork(Micro micro, Effort effort) throws IOException {
    Options options =
        micro.options(effort).addProfiler(Gate.class, "" + server.getLocalPort()).build();
    run =
        new FutureTask<>(
            () -> {
              try (server) {
                return new Runner(options).runSingle();
              }
            });
  }

  @Override
  public void prepare() throws IOException, InterruptedException, ExecutionException {
    new Thread(run).start();
    try {
      gate = server.accept();
    } catch (SocketException ended) {
      run.get(); // It knows why the fork never came.
      throw ended;
    }
    waiting = gate.getInputStream().read() >= 0;
  }

  /** Lasts until the fork is back at the gate, or has exited. */
  @Override
  public void turn() throws IOException {
    if (gate != null && waiting) {
      gate.getOutputStream().write(0);
      waiting = gate.getInputStream().read() >= 0;
    }
  }

  @Override
  public Sample result() throws IOException, InterruptedException, ExecutionException {
    return Micro.sample(run.get());
  }

  @Override
  public void close() throws IOException {
    try (server) {
      if (gate != null) {
        gate.close();
      }
    }
  }
}
