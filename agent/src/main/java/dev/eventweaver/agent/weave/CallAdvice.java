package dev.eventweaver.agent.weave;

import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;

/**
 * Weaves one join point into the calls that a method makes of another, which takes one object:
 *
 * <pre>{@code
 * requireNonNullElse(Bridge.enter(point, this, receiver, argument), receiver).callee(argument);
 * }</pre>
 */
final class CallAdvice extends MethodVisitor {
  private final MethodPoint point;

  CallAdvice(MethodVisitor next, MethodPoint point) {
    super(Opcodes.ASM9, next);
    this.point = point;
  }

  @Override
  public void visitMethodInsn(
      int opcode, String type, String name, String descriptor, boolean isInterface) {
    if (name.equals(point.callee())
        && opcode == Opcodes.INVOKEINTERFACE
        && takesOneObject(descriptor)) {
      replaceReceiver(type);
    }
    mv.visitMethodInsn(opcode, type, name, descriptor, isInterface);
  }

  private static boolean takesOneObject(String descriptor) {
    Type[] arguments = Type.getArgumentTypes(descriptor);
    return arguments.length == 1 && arguments[0].getSort() == Type.OBJECT;
  }

  /** It uses the stack alone, so no frame changes. */
  private void replaceReceiver(String type) {
    mv.visitInsn(Opcodes.DUP2);
    mv.visitIntInsn(Opcodes.SIPUSH, point.point().id);
    mv.visitVarInsn(Opcodes.ALOAD, 0);
    mv.visitInsn(Opcodes.DUP2_X2);
    mv.visitInsn(Opcodes.POP2);
    AdviceVisitor.callEnter(mv);
    // From receiver, argument, replacement to argument, replacement, receiver.
    for (int i = 0; i < 2; i++) {
      mv.visitInsn(Opcodes.DUP_X2);
      mv.visitInsn(Opcodes.POP);
    }
    AdviceVisitor.firstNonNull(mv, type);
    mv.visitInsn(Opcodes.SWAP);
  }

  @Override
  public void visitMaxs(int maxStack, int maxLocals) {
    mv.visitMaxs(maxStack + 6, maxLocals);
  }
}
