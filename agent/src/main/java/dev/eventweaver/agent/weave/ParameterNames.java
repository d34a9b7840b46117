package dev.eventweaver.agent.weave;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.log.Log;
import java.io.IOException;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.jspecify.annotations.Nullable;

/**
 * Carries parameter names through one retransformation. Java 17 leaves them out of the bytes that
 * it rebuilds for a loaded class, and the class would lose them for good; Spring needs them for
 * conditions, request parameters and injection. So they are copied from the class file.
 */
final class ParameterNames implements ClassFileTransformer {
  static final boolean GET_LOST = Runtime.version().feature() < 21;

  private record Parameter(@Nullable String name, int access) {}

  /** For each class that has any, by method name and descriptor. */
  private final Map<Class<?>, Map<String, List<Parameter>>> declared = new HashMap<>();

  ParameterNames(List<Class<?>> classes) {
    for (Class<?> type : classes) {
      try {
        ClassLoader loader = type.getClassLoader();
        byte[] file = loader == null ? null : Classes.bytes(type.getName(), loader);
        Map<String, List<Parameter>> methods =
            file == null ? Map.of() : read(new ClassReader(file));
        if (!methods.isEmpty()) {
          declared.put(type, methods);
        }
      } catch (IOException | RuntimeException fault) {
        Log.fault("reading the parameter names of " + type.getName(), fault);
      }
    }
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] bytes) {
    Map<String, List<Parameter>> methods = declared.get(redefined);
    if (methods == null) {
      return null;
    }
    ClassReader reader = new ClassReader(bytes);
    if (!read(reader).isEmpty()) {
      return null;
    }
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access,
              String method,
              String descriptor,
              @Nullable String signature,
              String @Nullable [] exceptions) {
            MethodVisitor next =
                super.visitMethod(access, method, descriptor, signature, exceptions);
            for (Parameter parameter : methods.getOrDefault(method + descriptor, List.of())) {
              next.visitParameter(parameter.name(), parameter.access());
            }
            // ASM copies a method unchanged if it is handed its own writer.
            return new MethodVisitor(Opcodes.ASM9, next) {};
          }
        },
        0);
    return writer.toByteArray();
  }

  private static Map<String, List<Parameter>> read(ClassReader reader) {
    Map<String, List<Parameter>> methods = new HashMap<>();
    reader.accept(
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public MethodVisitor visitMethod(
              int access,
              String method,
              String descriptor,
              @Nullable String signature,
              String @Nullable [] exceptions) {
            return new MethodVisitor(Opcodes.ASM9) {
              @Override
              public void visitParameter(@Nullable String name, int flags) {
                methods
                    .computeIfAbsent(method + descriptor, unused -> new ArrayList<>())
                    .add(new Parameter(name, flags));
              }
            };
          }
        },
        ClassReader.SKIP_CODE);
    return methods;
  }
}
