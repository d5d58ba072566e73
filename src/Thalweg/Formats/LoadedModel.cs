namespace Thalweg.Formats;

/// <summary>A model with what its reader learnt. The format is its short name, as "mps"; only an .nl file has a header.</summary>
internal sealed record LoadedModel(Model Model, string Format, IReadOnlyList<string> Warnings, NlHeader? Header);
