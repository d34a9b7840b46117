package dev.eventweaver.agent.weave;

import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;

/**
 * Weaves one join point into a method. Around advice amounts to:
 *
 * <pre>{@code
 * Object token = Bridge.enter(point, this, first, second);
 * try { result = body; } catch (Throwable t) { Bridge.exit(null, t, token); throw t; }
 * return Bridge.exit(result, null, token);
 * }</pre>
 */
final class MethodAdvice extends AdviceVisitor {
  private final MethodPoint point;
  private final String owner;
  private final boolean isStatic;
  private final Type returned;
  private final Label body = new Label();

  MethodAdvice(MethodVisitor next, int firstFreeSlot, String owner, int access, MethodPoint point) {
    super(next, firstFreeSlot);
    this.point = point;
    this.owner = owner;
    isStatic = (access & Opcodes.ACC_STATIC) != 0;
    returned = Type.getReturnType(point.descriptor());
  }

  @Override
  public void visitCode() {
    mv.visitCode();
    pushPoint(point.point());
    if (isStatic) {
      mv.visitLdcInsn(Type.getObjectType(owner));
    } else {
      mv.visitVarInsn(Opcodes.ALOAD, 0);
    }
    Type[] arguments = Type.getArgumentTypes(point.descriptor());
    int firstSlot = isStatic ? 0 : 1;
    int passed = Math.min(2, arguments.length);
    for (int i = 0, slot = firstSlot; i < passed; slot += arguments[i++].getSize()) {
      if (isObject(arguments[i])) {
        mv.visitVarInsn(Opcodes.ALOAD, slot);
      } else {
        mv.visitInsn(Opcodes.ACONST_NULL);
      }
    }
    callEnter(1 + passed);
    mv.visitVarInsn(Opcodes.ASTORE, token);
    if (point.style() == JoinPoint.Style.ARGUMENT) {
      replaceArgument(firstSlot, arguments[0]);
    }
    mv.visitLabel(body);
  }

  /** The argument must not be null, or there would have to be a branch, and a frame for it. */
  private void replaceArgument(int slot, Type type) {
    mv.visitVarInsn(Opcodes.ALOAD, token);
    mv.visitVarInsn(Opcodes.ALOAD, slot);
    mv.visitMethodInsn(
        Opcodes.INVOKESTATIC,
        "java/util/Objects",
        "requireNonNullElse",
        "(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;",
        false);
    mv.visitTypeInsn(Opcodes.CHECKCAST, type.getInternalName());
    mv.visitVarInsn(Opcodes.ASTORE, slot);
  }

  @Override
  public void visitInsn(int opcode) {
    if (isAround() && opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
      if (returned.getSort() == Type.BOOLEAN) {
        mv.visitInsn(Opcodes.DUP);
        mv.visitMethodInsn(
            Opcodes.INVOKESTATIC, "java/lang/Boolean", "valueOf", "(Z)Ljava/lang/Boolean;", false);
      } else if (!isObject(returned)) {
        mv.visitInsn(Opcodes.ACONST_NULL);
      }
      mv.visitInsn(Opcodes.ACONST_NULL);
      callExit();
      if (isObject(returned)) {
        mv.visitTypeInsn(Opcodes.CHECKCAST, returned.getInternalName());
      } else {
        mv.visitInsn(Opcodes.POP);
      }
    }
    mv.visitInsn(opcode);
  }

  @Override
  public void visitMaxs(int maxStack, int maxLocals) {
    if (isAround()) {
      // Declared last, so that the method's own handlers come first.
      Label handler = new Label();
      mv.visitTryCatchBlock(body, handler, handler, null);
      mv.visitLabel(handler);
      visitFrame(Opcodes.F_NEW, 0, new Object[0], 1, new Object[] {"java/lang/Throwable"});
      mv.visitInsn(Opcodes.DUP);
      mv.visitInsn(Opcodes.ACONST_NULL);
      mv.visitInsn(Opcodes.SWAP);
      callExit();
      mv.visitInsn(Opcodes.POP);
      mv.visitInsn(Opcodes.ATHROW);
    }

    mv.visitMaxs(maxStack + 5, token + 1);
  }

  /** Clears the token first, so that an exit which throws is not run again by the handler. */
  private void callExit() {
    mv.visitVarInsn(Opcodes.ALOAD, token);
    mv.visitInsn(Opcodes.ACONST_NULL);
    mv.visitVarInsn(Opcodes.ASTORE, token);
    mv.visitMethodInsn(
        Opcodes.INVOKESTATIC,
        BRIDGE,
        "exit",
        "(Ljava/lang/Object;Ljava/lang/Throwable;Ljava/lang/Object;)Ljava/lang/Object;",
        false);
  }

  private boolean isAround() {
    return point.style() == JoinPoint.Style.AROUND;
  }

  private static boolean isObject(Type type) {
    return type.getSort() >= Type.ARRAY;
  }
}
