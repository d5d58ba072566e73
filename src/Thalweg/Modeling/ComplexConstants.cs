using System.Numerics;

namespace Thalweg;

/// <summary>Lets a real expression meet a complex constant, as in <c>p + Complex.ImaginaryOne * q</c>.</summary>
public static class ComplexConstants
{
    extension(Expr)
    {
        /// <summary>The product of a complex constant and a real expression.</summary>
        public static ComplexExpr operator *(Complex left, Expr right) => (ComplexExpr)left * right;

        /// <summary>The product of a real expression and a complex constant.</summary>
        public static ComplexExpr operator *(Expr left, Complex right) => (ComplexExpr)left * right;

        /// <summary>The sum of a complex constant and a real expression.</summary>
        public static ComplexExpr operator +(Complex left, Expr right) => (ComplexExpr)left + right;

        /// <summary>The sum of a real expression and a complex constant.</summary>
        public static ComplexExpr operator +(Expr left, Complex right) => (ComplexExpr)left + right;

        /// <summary>A complex constant minus a real expression.</summary>
        public static ComplexExpr operator -(Complex left, Expr right) => (ComplexExpr)left - right;

        /// <summary>A real expression minus a complex constant.</summary>
        public static ComplexExpr operator -(Expr left, Complex right) => (ComplexExpr)left - right;
    }
}
