namespace Sonant.Text;

/// <summary>Options for reading a lexicon file.</summary>
public sealed record LexiconOptions
{
    /// <summary>Keeps the stress digits of ARPAbet vowels, so that <c>AH0</c> and <c>AH1</c> are different phones.</summary>
    public bool KeepStress { get; init; }
}
