using Sonant.Decoding;
using Sonant.Features;

namespace Sonant.Recognition;

/// <summary>What a user asks to have recognised, from which the model makes its <see cref="SearchTask"/>.</summary>
/// <param name="FrontEnd">The front end of the model that is to recognise it.</param>
/// <param name="Vocabulary">The grammar and its pronunciations.</param>
internal sealed record SearchRequest(FrontEnd FrontEnd, SearchVocabulary Vocabulary)
{
    /// <summary>The order of the grammar if it is an n-gram; null for a list of phrases.</summary>
    public int? NGramOrder { get; init; }

    /// <summary>The user's language-model weight, or null for the model's default.</summary>
    public double? LanguageWeight { get; init; }

    /// <summary>The user's insertion penalty, or null for the model's default.</summary>
    public double? InsertionPenalty { get; init; }

    /// <summary>True when the lattices are to be MAP lattices, which only the HMM search makes.</summary>
    public bool WantsMapLattices { get; init; }
}
