using System.Text.Json.Nodes;

namespace Sonant.Reports;

/// <summary>A part of the page. It asks for sound first, and then describes itself with what it was given.</summary>
internal interface IReportSection
{
    /// <summary>The most wanted first: those at the end are dropped when the page is full.</summary>
    IEnumerable<AudioClip> Clips { get; }

    /// <summary>What the script of the section's <c>kind</c> draws; null if there is nothing to show.</summary>
    JsonObject? ToJson(PageAudio pageAudio);
}
