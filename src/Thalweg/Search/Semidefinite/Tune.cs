#pragma warning disable
namespace Thalweg.Search.Semidefinite;
internal static class Tune
{
    static double G(string n, double d) => Environment.GetEnvironmentVariable(n) is { } s ? double.Parse(s) : d;
    public static readonly double Age = G("AGE", 2), Rho = G("RHO", 1), RhoE = G("RHOE", 0.5), Inner = G("INNER", 15), Rank = G("RANK", 8), Tri = G("TRI", 4), Pent = G("PENT", 2), Hept = G("HEPT", 1),
      Curv = G("CURV", 0.1), Mem = G("MEM", 4), Horizon = G("HOR", 15), Log = G("LOG", 0), Viol = G("VIOL", 0.02), Br = G("BR", 4), A = G("A", 0), B = G("B", 0), C = G("C", 0), D = G("D", 0), K = G("K", 0), L = G("L", 1), M = G("M", 1), Hi = G("HI", 5), Lo = G("LO", 1), Up = G("UP", 1.5), G2 = G("G", 2), E = G("E", 0.3), Most = G("MOST", 200), F = G("F", 0.1), Force = G("FORCE", 0);
}
