using Sonant.Evaluation;

namespace Sonant.Benchmarks;

/// <summary>The data on which the papers' tables are measured: the published corpora, TIMIT, or a researcher's own.</summary>
internal sealed record ExperimentData
{
    public required DataSet TrainingSet { get; init; }

    /// <summary>The set on which margin training stops early. Without one, it holds out some training speakers.</summary>
    public DataSet? DevSet { get; init; }

    /// <summary>At least one set. A table with many rows uses only the first.</summary>
    public required IReadOnlyList<DataSet> TestSets { get; init; }

    /// <summary>All of TIMIT's test speakers, in whose speech keywords are searched for. Null for other corpora.</summary>
    public DataSet? FullTimitTestSet { get; init; }

    /// <summary>Corpora of further speakers, for a table that varies the amount of training speech.</summary>
    public IReadOnlyList<DataSet> MoreTrainingSets { get; init; } = [];

    /// <summary>The set against whose phone times discovered units are scored. By default, a test set with such times.</summary>
    public DataSet? TimedSet { get; init; }

    /// <summary>The pronouncing dictionary. With neither this nor graphemes, models are trained on phone times.</summary>
    public string? LexiconPath { get; init; }

    public bool UsesGraphemes { get; init; }

    /// <summary>An ARPA file. By default a bigram is estimated from the training set.</summary>
    public string? PhoneLanguageModelPath { get; init; }

    /// <summary>An ARPA file. By default a trigram is estimated from the training set.</summary>
    public string? WordLanguageModelPath { get; init; }

    /// <summary>Folds the phones for scoring. By default, phones that come from phone times are folded to TIMIT's 39.</summary>
    public LabelMap? PhoneMap { get; init; }

    /// <summary>A folder with a subfolder of spoken examples for each word to search for in the first test set.</summary>
    public string? QueryFolder { get; init; }

    /// <summary>Learners' readings with experts' ratings, to train and to test pronunciation scoring.</summary>
    public (RatedSet Training, RatedSet Test)? RatedSets { get; init; }
}

/// <summary>A corpus, and the path of the table that rates its words and phones.</summary>
internal sealed record RatedSet(DataSet Set, string RatingsPath);
