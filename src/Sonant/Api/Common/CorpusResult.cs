using Sonant.Annotations;
using Sonant.ForcedAlignment;
using Sonant.IO;
using Sonant.Lattices;
using Sonant.Text;

namespace Sonant;

/// <summary>The outcome of aligning or recognising a corpus.</summary>
public sealed class CorpusResult
{
    internal CorpusResult(
        IReadOnlyList<Annotation> annotations, IReadOnlyList<Problem> problems, IReadOnlyList<WordCount> unknownWords)
    {
        Annotations = annotations;
        Problems = problems;
        UnknownWords = unknownWords;
    }

    /// <summary>
    /// The annotation of each utterance that could be processed, sorted by id. Utterances that are turns of one recording share
    /// one annotation.
    /// </summary>
    public IReadOnlyList<Annotation> Annotations { get; }

    /// <summary>The utterances that were skipped, each with its cause, and any warnings. The corpus's own are included.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>
    /// The transcripts' words that had no pronunciation, the commonest first. The filler, which is the phone for unknown speech,
    /// stood in for them.
    /// </summary>
    public IReadOnlyList<WordCount> UnknownWords { get; }

    /// <summary>The words that the lexicon lacks and that were pronounced from their spelling, the commonest first.</summary>
    public IReadOnlyList<WordCount> GuessedWords { get; internal init; } = [];

    /// <summary>
    /// The lattice of each utterance, sorted by id. The list is empty unless <see cref="RecognitionOptions.KeepLattices"/> was
    /// set.
    /// </summary>
    public IReadOnlyList<Lattice> Lattices { get; internal init; } = [];

    /// <summary>
    /// Joins the results of the parts of a corpus. The parts' warnings about doubtful alignments are replaced by one for the
    /// whole corpus.
    /// </summary>
    /// <param name="problems">The problems of the corpus as a whole, which are listed first.</param>
    /// <param name="parts">The result of each part.</param>
    /// <param name="orderBy">Gives the key that annotations are sorted by; null for their ids.</param>
    internal static CorpusResult Merge(
        IEnumerable<Problem> problems, CorpusResult[] parts, Func<Annotation, string>? orderBy = null)
    {
        orderBy ??= annotation => annotation.Id;
        Annotation[] annotations = [.. parts.SelectMany(part => part.Annotations).OrderBy(orderBy, StringComparer.Ordinal)];
        IEnumerable<Problem> problemsOfParts = parts
            .SelectMany(part => part.Problems)
            .Where(problem => problem.Source != DoubtWarning.WarningSource)
            .Distinct();
        return new CorpusResult(
            annotations,
            [.. problems, .. problemsOfParts, .. DoubtWarning.Warnings(annotations)],
            WordCount.MergeCounts(parts.SelectMany(part => part.UnknownWords)))
        {
            GuessedWords = WordCount.MergeCounts(parts.SelectMany(part => part.GuessedWords)),
            Lattices = [.. parts.SelectMany(part => part.Lattices).OrderBy(lattice => lattice.Id, StringComparer.Ordinal)],
        };
    }

    /// <summary>Returns the annotation of a corpus of one utterance.</summary>
    /// <exception cref="InputException">The utterance was skipped.</exception>
    internal Annotation SingleAnnotation()
    {
        if (Annotations.Count != 1)
        {
            throw new InputException(Problems.First(problem => !problem.IsWarning));
        }

        return Annotations[0];
    }
}
