namespace Sonant.Corpora;

/// <summary>The standard divisions of TIMIT. Each leaves out the two SA sentences, which every speaker reads.</summary>
public enum TimitSplit
{
    /// <summary>The 462 speakers under TRAIN.</summary>
    Train,

    /// <summary>Halberstadt's development set: 50 speakers under TEST, none of them in the core test.</summary>
    Dev,

    /// <summary>The core test: 24 speakers under TEST.</summary>
    CoreTest,

    /// <summary>All 168 speakers under TEST.</summary>
    FullTest,
}
