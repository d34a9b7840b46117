package dev.eventweaver.agent.check.heap;

import dev.eventweaver.agent.support.jvm.Classes;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.bytebuddy.jar.asm.AnnotationVisitor;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.jspecify.annotations.Nullable;

/** What the class file of an application's class tells of its ways. */
public final class ClassCode {
  /**
   * For each method name: the fields of the class that it assigns, and its methods that it calls.
   */
  private final Map<String, Set<String>> assigned = new HashMap<>();

  private final Map<String, Set<String>> called = new HashMap<>();
  private final Set<String> settingLocals = new HashSet<>();
  private final Set<String> usedStatically = new LinkedHashSet<>();
  private boolean readsSource;
  private boolean entity;

  public ClassCode(Class<?> type) {
    try {
      ClassLoader loader = type.getClassLoader();
      byte[] file = loader == null ? null : Classes.bytes(type.getName(), loader);
      if (file != null) {
        ClassReader reader = new ClassReader(file);
        reader.accept(new Reading(reader.getClassName()), ClassReader.SKIP_DEBUG);
        return;
      }
    } catch (IOException | IllegalArgumentException unreadable) {
      // As for a generated class, the answers are then the cautious ones.
    }
    readsSource = true;
  }

  /** The fields in which {@code hashCode} or {@code toString} may keep its result. */
  Set<String> caches() {
    Set<String> fields = new HashSet<>();
    for (String method : List.of("hashCode", "toString")) {
      fields.addAll(assigned.getOrDefault(method, Set.of()));
      for (String helper : called.getOrDefault(method, Set.of())) {
        // A getter that makes a list on demand also serves those who go on to fill it.
        if (!helper.startsWith("get") || helper.startsWith("getHash")) {
          fields.addAll(assigned.getOrDefault(helper, Set.of()));
        }
      }
    }
    return fields;
  }

  /** Whether it may get at an event's source other than by {@code getSource()}. */
  boolean readsSource() {
    return readsSource;
  }

  boolean isEntity() {
    return entity;
  }

  /** Whether a method of this name sets a thread local, itself or through another of the class. */
  public boolean setsThreadLocal(String method) {
    return settingLocals.contains(method)
        || called.getOrDefault(method, Set.of()).stream().anyMatch(settingLocals::contains);
  }

  /** The binary names of the classes whose static members might give it a thread local. */
  public Set<String> sourcesOfThreadLocals() {
    return usedStatically;
  }

  private final class Reading extends ClassVisitor {
    private final String self;

    Reading(String self) {
      super(Opcodes.ASM9);
      this.self = self;
    }

    @Override
    public @Nullable AnnotationVisitor visitAnnotation(String descriptor, boolean visible) {
      entity |= descriptor.endsWith("/persistence/Entity;");
      return null;
    }

    @Override
    public MethodVisitor visitMethod(
        int access,
        String method,
        String descriptor,
        @Nullable String signature,
        String @Nullable [] exceptions) {
      return new MethodVisitor(Opcodes.ASM9) {
        @Override
        public void visitFieldInsn(int opcode, String owner, String name, String type) {
          readsSource |= opcode == Opcodes.GETFIELD && name.equals("source");
          if (opcode == Opcodes.PUTFIELD && owner.equals(self)) {
            assigned.computeIfAbsent(method, unused -> new HashSet<>()).add(name);
          } else if (opcode == Opcodes.GETSTATIC
              && (type.contains("Local") || type.contains("ScopedValue"))) {
            usedStatically.add(owner.replace('/', '.'));
          }
        }

        @Override
        public void visitMethodInsn(
            int opcode, String owner, String name, String type, boolean isInterface) {
          if (owner.equals(self)) {
            called.computeIfAbsent(method, unused -> new HashSet<>()).add(name);
          }
          if (owner.contains("ThreadLocal") && name.equals("set")) {
            settingLocals.add(method);
          } else if (opcode == Opcodes.INVOKESTATIC && type.endsWith("ThreadLocal;")) {
            usedStatically.add(owner.replace('/', '.'));
          }
        }
      };
    }
  }
}
