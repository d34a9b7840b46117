package dev.eventweaver.agent.weave;

import dev.eventweaver.bridge.Bridge;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;

/**
 * The common ground of all advice: calls to the bridge, and one new local variable for a token.
 *
 * <p>Frames are extended, never computed, since computing them would load classes.
 */
abstract class AdviceVisitor extends MethodVisitor {
  static final String OBJECT = "java/lang/Object";
  static final String BRIDGE = Type.getInternalName(Bridge.class);

  /** The token's slot: the first that the method does not use. Must be set before any frame. */
  final int token;

  AdviceVisitor(MethodVisitor next, int firstFreeSlot) {
    super(Opcodes.ASM9, next);
    token = firstFreeSlot;
  }

  /** Pushes the point's number. The caller then pushes up to three objects and calls enter. */
  final void pushPoint(JoinPoint point) {
    mv.visitIntInsn(Opcodes.SIPUSH, point.id);
  }

  /** Fills in nulls for the objects that were not pushed, and leaves the result on the stack. */
  final void callEnter(int objectsPushed) {
    for (int i = objectsPushed; i < 3; i++) {
      mv.visitInsn(Opcodes.ACONST_NULL);
    }
    callEnter(mv);
  }

  static void callEnter(MethodVisitor mv) {
    mv.visitMethodInsn(
        Opcodes.INVOKESTATIC,
        BRIDGE,
        "enter",
        "(ILjava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;",
        false);
  }

  /** Leaves the first of the two objects on the stack, or the second if that is null. */
  static void firstNonNull(MethodVisitor mv, String type) {
    mv.visitMethodInsn(
        Opcodes.INVOKESTATIC,
        "java/util/Objects",
        "requireNonNullElse",
        "(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;",
        false);
    mv.visitTypeInsn(Opcodes.CHECKCAST, type);
  }

  @Override
  public final void visitFrame(
      int type, int localCount, Object[] locals, int stackCount, Object[] stack) {
    List<Object> extended = new ArrayList<>();
    int slots = 0;
    for (int i = 0; i < localCount; i++) {
      extended.add(locals[i]);
      slots += Opcodes.LONG.equals(locals[i]) || Opcodes.DOUBLE.equals(locals[i]) ? 2 : 1;
    }
    extended.addAll(Collections.nCopies(token - slots, Opcodes.TOP));
    extended.add(OBJECT);
    mv.visitFrame(Opcodes.F_NEW, extended.size(), extended.toArray(), stackCount, stack);
  }
}
