using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Text;

namespace Sonant;

/// <summary>What training or alignment would make of a corpus, found without running either.</summary>
public sealed class CorpusReport
{
    private CorpusReport(StaticFeatures[] usable, IReadOnlyList<Problem> problems, IReadOnlyList<WordCount> unknownWords)
    {
        (Utterances, Problems, UnknownWords) = (usable.Length, problems, unknownWords);
        Speakers = usable.DistinctBy(each => each.Utterance.Speaker).Count();
        Duration = usable.Sum(each => each.Duration);
    }

    /// <summary>The number of usable utterances.</summary>
    public int Utterances { get; }

    /// <summary>The number of their speakers.</summary>
    public int Speakers { get; }

    /// <summary>Their length in seconds.</summary>
    public double Duration { get; }

    /// <summary>The utterances that would be left out, and warnings, including the corpus's own.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>The words that the lexicon lacks, commonest first.</summary>
    public IReadOnlyList<WordCount> UnknownWords { get; }

    /// <summary>Decodes every recording and reads every transcript.</summary>
    /// <param name="corpus">The corpus to check.</param>
    /// <param name="options">The lexicon, model and threads that would be used. With no lexicon, no word is unknown.</param>
    /// <param name="progress">Told how far the check has got.</param>
    /// <param name="cancellation">Stops the check.</param>
    /// <exception cref="InputException">The lexicon's phones are not the model's.</exception>
    public static CorpusReport Validate(
        Corpus corpus,
        TrainingOptions? options = null,
        IProgress<ProgressReport>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        options ??= new TrainingOptions();
        Lexicon? given = options.Lexicon ?? options.From?.FindLexicon(null);
        Lexicon? lexicon = given ?? (CorpusTranscripts.HavePhoneTimes(corpus.Utterances) ? null : Lexicon.Graphemes);
        var workers = new Workers(options.Threads, progress, cancellation);
        List<Problem> problems = [.. corpus.Problems];
        HashSet<Utterance> transcribed = new(
            CorpusTranscripts.SelectTranscribed(corpus.Utterances, lexicon is not null, problems), ReferenceEqualityComparer.Instance);

        // Recordings without a transcript are read too, so that one run names everything that needs mending.
        StaticFeatures[] usable =
        [
            .. CorpusFeatures.Extract(
                corpus.Utterances, new FrontEndSettings(), workers, problems)
                .Where(each => transcribed.Contains(each.Utterance)),
        ];
        if (usable.Length == 0 || lexicon != given)
        {
            return new CorpusReport(usable, problems, []);
        }

        var hmms = options.From?.Acoustics.Hmms;
        var reader = new TranscriptCompiler(
            lexicon,
            hmms?.Phones ?? CorpusTranscripts.PhonesOf(usable.Select(each => each.Utterance), lexicon),
            hmms?.StatesPerPhone ?? options.StatesPerPhone,
            problems);
        return new CorpusReport(
            [.. reader.Compile(usable, workers).Select(pair => pair.Features)],
            problems,
            [.. reader.UnknownWords.Concat(reader.GuessedWords).OrderByDescending(word => word.Count)]);
    }
}
