namespace Thalweg.Modeling;

/// <summary>The operations in which a model is written. Those from <see cref="Atan2"/> on come only from files.</summary>
internal enum Opcode : byte
{
    Constant,
    Variable,
    Term,
    Linear,
    Sum,
    Subtract,
    Negate,
    Multiply,
    Divide,
    Power,
    SignedPower,
    Min,
    Max,
    Sqrt,
    Exp,
    Log,
    Log10,
    XLogX,
    Abs,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,

    /// <summary>The angle of the point whose y is the first operand and whose x is the second.</summary>
    Atan2,
    Floor,
    Ceiling,

    /// <summary>Comparisons and logic give 1 or 0, and take any operand other than 0 as true.</summary>
    Less,
    LessOrEqual,
    Equal,
    Not,
    And,
    Or,
    IfThenElse,

    /// <summary>A defined variable: its operand's value, which counts as one summand.</summary>
    Defined,
}
