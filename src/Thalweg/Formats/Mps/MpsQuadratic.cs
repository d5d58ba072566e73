namespace Thalweg.Formats.Mps;

/// <summary>One quadratic section of an MPS file. It turns the entries of a matrix into the coefficients of products.</summary>
internal sealed class MpsQuadratic(MpsSection section, int row, int position)
{
    private readonly List<(int First, int Second, double Value)> _entries = [];
    private bool _hasUpper;
    private bool _hasLower;

    public void Read(MpsLine line, MpsColumns columns)
    {
        line.Expect(line.Count is 3 or 5, "two columns and a value");
        int first = columns.Find(line[0]).Index;
        for (int k = 1; k < line.Count; k += 2)
        {
            int second = columns.Find(line[k]).Index;
            _entries.Add((first, second, line.File.FiniteNumber(line[k + 1])));
            _hasUpper |= first < second;
            _hasLower |= first > second;
        }
    }

    public void AddTo(MpsRows rows, WarningLog warnings)
    {
        bool isTriangle = section is MpsSection.QuadObj or MpsSection.QSection;
        if (isTriangle && HasMirroredEntry())
        {
            isTriangle = section == MpsSection.QuadObj;
            warnings.Add(position, isTriangle
                ? "QUADOBJ lists an entry in both triangles; the two are added"
                : "QSECTION lists an entry in both triangles, so it is read as a whole matrix");
        }
        else if (!isTriangle && _hasUpper != _hasLower)
        {
            warnings.Add(position, "QMATRIX or QCMATRIX lists only one triangle; the other is taken as zero");
        }

        double diagonal = section == MpsSection.QcMatrix ? 1 : 0.5;
        double offDiagonal = isTriangle ? 2 * diagonal : diagonal;
        rows.ProductsOf(row).AddRange(_entries.Select(
            entry => entry with { Value = entry.Value * (entry.First == entry.Second ? diagonal : offDiagonal) }));
    }

    private bool HasMirroredEntry() => _hasUpper && _hasLower && _entries
        .Where(entry => entry.First < entry.Second)
        .Select(entry => (entry.First, entry.Second))
        .Intersect(_entries.Select(entry => (entry.Second, entry.First)))
        .Any();
}
