package dev.eventweaver.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Makes copies of the agent jar in which one method always throws. */
public final class FaultyAgent {
  public static final String MESSAGE = "injected";

  private FaultyAgent() {}

  /** The type is a path below the agent's package, such as {@code rule/Rules}. */
  public static Path write(Path directory, String type, String method) throws IOException {
    Map<String, byte[]> files = Jars.read(Project.AGENT);
    files.compute(
        "private/dev/eventweaver/agent/" + type + ".class.bin",
        (name, bytes) -> sabotage(bytes, method));
    return Jars.write(directory.resolve("faulty.jar"), files);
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
            code.visitLdcInsn(MESSAGE);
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
