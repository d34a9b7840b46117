package dev.eventweaver.agent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jars;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import fixture.ByHand;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Runs copies of the agent jar in which one method always throws. */
class FaultsIT {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "weave/ClassWeaver, weave",
    "weave/ListenerTypes, read",
    "engine/Registrar, constructedForCore",
    "rule/Rules, decide",
    "dispatch/Dispatcher, route",
    "dispatch/Dispatcher, begin",
    "dispatch/Target, openLane",
    "trace/Tracer, publish",
    "trace/Tracer, end",
    "trace/CallSites, find",
    "sink/TreeSink, close",
    "adapter/core/Targets, describe",
    "option/Options, read"
  })
  void theApplicationNeverSeesAFaultOfTheAgent(String type, String method) throws IOException {
    Map<String, byte[]> files = Jars.read(Project.AGENT);
    files.compute(
        "private/dev/eventweaver/agent/" + type + ".class.bin",
        (name, bytes) -> sabotage(bytes, method));
    Path jar = Jars.write(directory.resolve("faulty.jar"), files);

    Result result =
        Jvm.onCurrentJdk()
            .flags("-javaagent:" + jar + "=async=*,trace=log")
            .run(ByHand.class)
            .succeeded();

    assertThat(result.out()).containsExactly("hello world", "hello again");
    assertThat(result.errors("injected"))
        .as(result.toString())
        .isNotEmpty()
        .doesNotHaveDuplicates()
        .hasSizeLessThan(4)
        .allMatch(line -> line.startsWith("ERROR eventweaver"));
  }

  private static byte[] sabotage(byte[] classFile, String method) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    ClassVisitor saboteur =
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] exceptions) {
            MethodVisitor code = super.visitMethod(access, name, descriptor, signature, exceptions);
            if (!name.equals(method)) {
              return code;
            }
            code.visitTypeInsn(Opcodes.NEW, "java/lang/IllegalStateException");
            code.visitInsn(Opcodes.DUP);
            code.visitLdcInsn("injected");
            code.visitMethodInsn(
                Opcodes.INVOKESPECIAL,
                "java/lang/IllegalStateException",
                "<init>",
                "(Ljava/lang/String;)V",
                false);
            code.visitInsn(Opcodes.ATHROW);
            code.visitMaxs(0, 0);
            return null;
          }
        };
    new ClassReader(classFile).accept(saboteur, 0);
    return writer.toByteArray();
  }
}
