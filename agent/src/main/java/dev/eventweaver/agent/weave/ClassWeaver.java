package dev.eventweaver.agent.weave;

import static java.util.Objects.requireNonNull;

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
 * Weaves advice into one class file. It adds no member, so the JVM can swap the class both ways.
 */
final class ClassWeaver {
  private final ClassReader reader;
  private final List<MethodPoint> methods;
  private final ConstructorAdvice.@Nullable Points constructors;

  /** By name and descriptor, for the methods to weave: the first local variable that is free. */
  private final Map<String, Integer> freeSlots = new HashMap<>();

  private boolean delegates;

  ClassWeaver(
      ClassReader reader,
      List<MethodPoint> methods,
      ConstructorAdvice.@Nullable Points constructors) {
    this.reader = reader;
    this.methods = methods;
    this.constructors = constructors;
    reader.accept(new Survey(), ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
  }

  /** Whether the class has this method, with a body. */
  boolean has(MethodPoint method) {
    return freeSlots.containsKey(method.name() + method.descriptor());
  }

  /** The woven class file, or null if there was nothing to weave. */
  byte @Nullable [] weave() {
    if (freeSlots.isEmpty()) {
      return null;
    }
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(new Rewrite(writer), ClassReader.EXPAND_FRAMES);
    return writer.toByteArray();
  }

  private List<MethodPoint> pointsAt(String name, String descriptor) {
    List<MethodPoint> found = new ArrayList<>(0);
    for (MethodPoint method : methods) {
      if (method.name().equals(name) && method.descriptor().equals(descriptor)) {
        found.add(method);
      }
    }
    return found;
  }

  private final class Survey extends ClassVisitor {
    Survey() {
      super(Opcodes.ASM9);
    }

    @Override
    public @Nullable MethodVisitor visitMethod(
        int access,
        String name,
        String descriptor,
        @Nullable String signature,
        String @Nullable [] exceptions) {
      boolean constructor = constructors != null && name.equals("<init>");
      if (!constructor && pointsAt(name, descriptor).isEmpty()) {
        return null;
      }
      return new MethodVisitor(Opcodes.ASM9) {
        @Override
        public void visitMethodInsn(
            int opcode, String type, String called, String ofType, boolean isInterface) {
          // Also true for a constructor that makes another object of its class, which does no harm.
          delegates |= constructor && called.equals("<init>") && type.equals(reader.getClassName());
        }

        @Override
        public void visitMaxs(int maxStack, int maxLocals) {
          freeSlots.put(name + descriptor, maxLocals);
        }
      };
    }
  }

  private final class Rewrite extends ClassVisitor {
    Rewrite(ClassWriter writer) {
      super(Opcodes.ASM9, writer);
    }

    @Override
    public void visit(
        int version,
        int access,
        String name,
        @Nullable String signature,
        @Nullable String superName,
        String @Nullable [] interfaces) {
      // Advice uses class literals, which came with Java 5.
      super.visit(
          (version & 0xffff) < Opcodes.V1_5 ? Opcodes.V1_5 : version,
          access,
          name,
          signature,
          superName,
          interfaces);
    }

    @Override
    public MethodVisitor visitMethod(
        int access,
        String name,
        String descriptor,
        @Nullable String signature,
        String @Nullable [] exceptions) {
      MethodVisitor next = super.visitMethod(access, name, descriptor, signature, exceptions);
      Integer slot = freeSlots.get(name + descriptor);
      if (slot == null) {
        return next;
      }
      List<MethodPoint> points = pointsAt(name, descriptor);
      if (points.isEmpty()) {
        return new ConstructorAdvice(
            next, slot, reader.getClassName(), requireNonNull(constructors), delegates);
      }
      // A method has one slot for a token, and so takes only the first point at its start.
      boolean slotTaken = false;
      for (MethodPoint point : points) {
        if (point.callee() != null) {
          next = new CallAdvice(next, point);
        } else if (!slotTaken) {
          slotTaken = true;
          next = new MethodAdvice(next, slot, reader.getClassName(), access, point);
        }
      }
      return next;
    }
  }
}
