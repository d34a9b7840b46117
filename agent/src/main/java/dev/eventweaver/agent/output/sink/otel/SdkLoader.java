package dev.eventweaver.agent.output.sink.otel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.eventweaver.agent.support.jvm.GuestLoader;
import dev.eventweaver.agent.support.jvm.Library;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Locale;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;

/**
 * The OpenTelemetry SDK, with {@link SdkLog} in the place of {@code java.util.logging.Logger}. Any
 * use of that class would start the application's log manager, and write to its handlers. For a
 * like reason, the TLS context that it makes is a {@link LateTls}.
 */
final class SdkLoader extends Library {
  static {
    registerAsParallelCapable();
  }

  private static final String GUEST = "dev.eventweaver.agent.output.sink.otel.sdk";
  private static final String LOGGER = "java/util/logging/Logger";
  private static final String STAND_IN = SdkLog.class.getName();
  private static final String MAKES_TLS = "io/opentelemetry/exporter/internal/TlsConfigHelper";
  private static final int UTF8_CONSTANT = 1;

  /**
   * The JDK's own client speaks no gRPC. The one that does is 3 MB, and slow to end its threads.
   */
  SdkLoader() {
    super("otel", usesGrpc() ? "otel-grpc" : "otel-http");
    // The client is made at the first export. Its lack should be told now, and with the remedy.
    if (!usesGrpc() && ModuleLayer.boot().findModule("java.net.http").isEmpty()) {
      throw new NoClassDefFoundError("java/net/http/HttpClient");
    }
  }

  private static boolean usesGrpc() {
    for (String signal : List.of("", "traces.", "metrics.")) {
      String key = "otel.exporter.otlp." + signal + "protocol";
      String variable = System.getenv(key.toUpperCase(Locale.ROOT).replace('.', '_'));
      if ("grpc".equals(System.getProperty(key, variable))) {
        return true;
      }
    }
    return false;
  }

  /** Configures the SDK. The calling thread, which must be ours, keeps this as context loader. */
  Telemetry connect(Telemetry.Sources sources) throws ReflectiveOperationException {
    Thread.currentThread().setContextClassLoader(this);
    return new GuestLoader(GUEST, this)
        .loadClass(GUEST + ".SdkTelemetry")
        .asSubclass(Telemetry.class)
        .getConstructor(Telemetry.Sources.class)
        .newInstance(sources);
  }

  /**
   * Ends the threads that the SDK's own shutdown leaves, which are known by the context loader that
   * they inherited. Before Java 21 an HTTP client cannot be closed in any other way.
   */
  void interruptThreads() {
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (equals(thread.getContextClassLoader()) && !thread.equals(Thread.currentThread())) {
        thread.interrupt();
      }
    }
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    return name.equals(STAND_IN)
        ? SdkLog.class
        : name.equals(LateTls.class.getName()) ? LateTls.class : super.findClass(name);
  }

  @Override
  protected byte[] adapt(byte[] classFile) {
    ClassReader reader = new ClassReader(classFile);
    return withOwnLogger(reader.getClassName().equals(MAKES_TLS) ? withLateTls(reader) : classFile);
  }

  private static byte[] withLateTls(ClassReader reader) {
    ClassWriter writer = new ClassWriter(0);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] thrown) {
            return new ToLateTls(super.visitMethod(access, name, descriptor, signature, thrown));
          }
        },
        0);
    return writer.toByteArray();
  }

  private static final class ToLateTls extends MethodVisitor {
    ToLateTls(MethodVisitor next) {
      super(Opcodes.ASM9, next);
    }

    @Override
    public void visitMethodInsn(
        int opcode, String owner, String name, String descriptor, boolean isInterface) {
      if (owner.equals("javax/net/ssl/SSLContext") && name.equals("getInstance")) {
        super.visitMethodInsn(opcode, Type.getInternalName(LateTls.class), "of", descriptor, false);
      } else {
        super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
      }
    }
  }

  /** Renames the logger in the constant pool. Nothing else in a class file holds names. */
  private static byte[] withOwnLogger(byte[] classFile) {
    ClassReader reader = new ClassReader(classFile);
    ByteArrayOutputStream out = new ByteArrayOutputStream(classFile.length);
    int copied = 0;
    for (int i = 1; i < reader.getItemCount(); i++) {
      int at = reader.getItem(i);
      if (at > 0 && classFile[at - 1] == UTF8_CONSTANT) {
        int length = reader.readUnsignedShort(at);
        String text = new String(classFile, at + 2, length, ISO_8859_1);
        if (text.contains(LOGGER)) {
          byte[] renamed = text.replace(LOGGER, STAND_IN.replace('.', '/')).getBytes(ISO_8859_1);
          out.write(classFile, copied, at - copied);
          out.write(renamed.length >> 8);
          out.write(renamed.length);
          out.writeBytes(renamed);
          copied = at + 2 + length;
        }
      }
    }
    out.write(classFile, copied, classFile.length - copied);
    return out.toByteArray();
  }
}
