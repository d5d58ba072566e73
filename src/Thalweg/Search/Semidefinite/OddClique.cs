namespace Thalweg.Search.Semidefinite;

/// <summary>
/// An odd number k of signs cannot add up to 0, so the sum of their products in pairs is at least (1 - k) / 2. That sum is linear
/// in each coordinate, so it holds all over the box. Three give the triangle inequalities, and with the constant among them,
/// McCormick's.
/// </summary>
internal sealed record OddClique : MatrixCut
{
    /// <summary>Twice the index, plus 1 if its sign is negative, ascending. Only the constant may repeat.</summary>
    private readonly int[] _members;

    /// <param name="members">The members, each as <see cref="Member"/> gives it. The array is kept.</param>
    public OddClique(int[] members)
    {
        Array.Sort(members);
        int flip = members[0] & 1;
        for (int k = 0; k < members.Length; k++)
        {
            members[k] ^= flip;
        }

        _members = members;
    }

    public static int Member(int index, double sign) => (2 * index) + (sign < 0 ? 1 : 0);

    public override void Write(FormWriter writer)
    {
        int[] places = writer.Frame.Places;
        writer.Add(0, 0, (_members.Length - 1) / 2);
        for (int p = 0; p < _members.Length; p++)
        {
            for (int q = 0; q < p; q++)
            {
                writer.Add(places[_members[p] >> 1], places[_members[q] >> 1], ((_members[p] ^ _members[q]) & 1) == 0 ? 1 : -1);
            }
        }
    }

    /// <summary>A variable that has been fixed becomes the constant, with the sign of the side on which it lies.</summary>
    public override MatrixCut? Narrow(Frame own, Frame inner)
    {
        int constant = 0, free = 0;
        bool isChanged = false;
        foreach (int member in _members)
        {
            int index = member >> 1;
            if (inner.Places[index] != 0)
            {
                free++;
                continue;
            }

            isChanged |= index != 0;
            constant += (inner.Middle[index] < own.Middle[index]) == ((member & 1) == 1) ? 1 : -1;
        }

        return !isChanged ? this : Math.Abs(constant) >= free ? null : new OddClique(
            [.. Enumerable.Repeat(Member(0, constant), Math.Abs(constant)), .. _members.Where(m => inner.Places[m >> 1] != 0)]);
    }

    public bool Equals(OddClique? other) => other is not null && _members.AsSpan().SequenceEqual(other._members);

    public override int GetHashCode()
    {
        int hash = 0;
        foreach (int member in _members)
        {
            hash = (hash * 1_000_003) + member;
        }

        return hash;
    }
}
