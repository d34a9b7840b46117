package dev.eventweaver.agent.support.jvm;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.Handle;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.jspecify.annotations.Nullable;

/**
 * Tells what a getter would return, from its class file and without calling it: a call may have
 * effects, if only that a spy counts it. It understands those that return a constant or a field.
 */
public final class Getters {
  private final WeakIdentityMap<Class<?>, Map<String, Body>> bodies = new WeakIdentityMap<>();

  /** The value from a public method without parameters; null if it is null, or computed. */
  public @Nullable Object read(Object object, Method getter) {
    Class<?> declaring = getter.getDeclaringClass();
    Map<String, Body> known = bodies.get(declaring);
    Body body =
        (known != null ? known : bodies.putIfAbsent(declaring, parse(declaring)))
            .get(getter.getName());
    if (body == null) {
      return null;
    }
    Object value = body.field == null ? body.constant : fieldOf(object, declaring, body);
    return getter.getReturnType() == boolean.class && value instanceof Integer flag
        ? Boolean.valueOf(flag != 0)
        : value;
  }

  private static @Nullable Object fieldOf(Object object, Class<?> declaring, Body body) {
    Class<?> owner = Classes.find(body.owner.replace('/', '.'), declaring.getClassLoader());
    // Reading a static field initialises its class, which only an enum can be trusted with.
    if (owner == null || !(owner.isInstance(object) || owner.isEnum())) {
      return null;
    }
    for (Class<?> type = owner; type != null; type = type.getSuperclass()) {
      try {
        Field field = type.getDeclaredField(requireNonNull(body.field));
        return field.trySetAccessible() ? field.get(object) : null;
      } catch (NoSuchFieldException inherited) {
        // It is further up.
      } catch (IllegalAccessException | LinkageError unreadable) {
        return null;
      }
    }
    return null;
  }

  private static Map<String, Body> parse(Class<?> type) {
    Map<String, Body> bodies = new HashMap<>();
    ClassVisitor methods =
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public @Nullable MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] exceptions) {
            return descriptor.startsWith("()")
                ? bodies.computeIfAbsent(name, unused -> new Body())
                : null;
          }
        };
    try {
      ClassLoader loader = type.getClassLoader();
      byte[] bytes = loader == null ? null : Classes.bytes(type.getName(), loader);
      if (bytes != null) {
        new ClassReader(bytes).accept(methods, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
      }
    } catch (IOException | RuntimeException unreadable) {
      return Map.of();
    }
    bodies.values().removeIf(body -> body.computes);
    return bodies;
  }

  /** Code that pushes one value and returns it. Anything more pushes a second, or is a call. */
  private static final class Body extends MethodVisitor {
    @Nullable Object constant;
    String owner = "";
    @Nullable String field;
    boolean computes;
    private boolean pushed;

    Body() {
      super(Opcodes.ASM9);
    }

    private void push(@Nullable Object value) {
      computes |= pushed;
      pushed = true;
      constant = value;
    }

    @Override
    public void visitInsn(int opcode) {
      if (opcode >= Opcodes.ICONST_M1 && opcode <= Opcodes.ICONST_5) {
        push(opcode - Opcodes.ICONST_0);
      } else {
        computes |= opcode != Opcodes.IRETURN && opcode != Opcodes.ARETURN;
      }
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
      push(operand);
    }

    @Override
    public void visitLdcInsn(Object value) {
      computes |= !(value instanceof String || value instanceof Integer);
      push(value);
    }

    @Override
    public void visitVarInsn(int opcode, int slot) {
      computes |= pushed || opcode != Opcodes.ALOAD;
    }

    @Override
    public void visitFieldInsn(int opcode, String type, String name, String descriptor) {
      push(null);
      owner = type;
      field = name;
    }

    @Override
    public void visitMethodInsn(
        int opcode, String type, String name, String descriptor, boolean isInterface) {
      computes = true;
    }

    @Override
    public void visitInvokeDynamicInsn(
        String name, String descriptor, Handle factory, Object... arguments) {
      computes = true;
    }
  }
}
