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
        IReadOnlyList<Annotation> annotations, IReadOnlyList<Problem> problems, IReadOnlyList<WordCount> unknownWords) =>
        (Annotations, Problems, UnknownWords) = (annotations, problems, unknownWords);

    /// <summary>One for each utterance that could be processed, in the order of their ids.</summary>
    public IReadOnlyList<Annotation> Annotations { get; }

    /// <summary>The utterances that were left out, and warnings, including the corpus's own.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>The transcripts' words that had no pronunciation, commonest first. The filler model took their place.</summary>
    public IReadOnlyList<WordCount> UnknownWords { get; }

    /// <summary>The words that the lexicon lacks and that were pronounced from their spelling, commonest first.</summary>
    public IReadOnlyList<WordCount> GuessedWords { get; internal init; } = [];

    /// <summary>One for each annotation, when <see cref="RecognitionOptions.KeepLattices"/> was set; else none.</summary>
    public IReadOnlyList<Lattice> Lattices { get; internal init; } = [];

    /// <summary>
    /// The result of a corpus from its own problems and the results of its parts, with one warning of all doubts.
    /// </summary>
    internal static CorpusResult Merge(
        IEnumerable<Problem> problems, CorpusResult[] parts, Func<Annotation, string>? orderBy = null)
    {
        Annotation[] annotations =
            [.. parts.SelectMany(part => part.Annotations).OrderBy(orderBy ?? (each => each.Id), StringComparer.Ordinal)];
        IEnumerable<Problem> own = parts.SelectMany(part => part.Problems).Where(problem => problem.Source != AlignmentDoubts.WarningSource);
        return new CorpusResult(
            annotations,
            [.. problems, .. own.Distinct(), .. AlignmentDoubts.Warnings(annotations)],
            WordCount.MergeCounts(parts.SelectMany(part => part.UnknownWords)))
        {
            GuessedWords = WordCount.MergeCounts(parts.SelectMany(part => part.GuessedWords)),
            Lattices = [.. parts.SelectMany(part => part.Lattices).OrderBy(lattice => lattice.Id, StringComparer.Ordinal)],
        };
    }

    /// <summary>The result for a corpus of one utterance, or the reason that there is none.</summary>
    internal Annotation SingleAnnotation() =>
        Annotations is [var only] ? only : throw new InputException(Problems.First(each => !each.IsWarning));
}
